/** A draft is stored as one fact for each field and each comment, so that two writers never undo each other's work. */
import type { Anchor, Draft } from './choice';

export type Facts = Record<string, unknown>;

const AT_A_LINE = /^(comment|settled):(message|diff):(\d+)$/;
const FIELDS = [
  ...['ticked', 'position', 'author', 'message', 'droppedTrailers', 'ownTrailer', 'readings', 'leftOut'],
  ...['carriedTrailers', 'fixups', 'fixupNote'],
  ...['reviewed', 'reply', 'thanks', 'replyHeading', 'thanksHeading'],
] as const satisfies (keyof Draft)[];

export const isDraftFact = (name: string): boolean =>
  AT_A_LINE.test(name) || FIELDS.some((field) => field === name);

export function factsOf(draft: Draft): Facts {
  const facts: Facts = Object.fromEntries(
    FIELDS.filter((field) => draft[field] !== undefined).map((field) => [field, draft[field]]),
  );
  for (const { anchor, text } of draft.comments ?? []) facts[`comment:${anchor.part}:${anchor.line}`] = text;
  for (const { anchor, verdict } of draft.settled ?? [])
    facts[`settled:${anchor.part}:${anchor.line}`] = verdict;
  return facts;
}

export function draftOf(facts: Facts): Draft {
  const atLines = (wanted: string, field: string): { anchor: Anchor }[] =>
    Object.entries(facts).flatMap(([name, value]) => {
      const [, kind, part, line] = AT_A_LINE.exec(name) ?? [];
      return kind === wanted
        ? [{ anchor: { part: part as Anchor['part'], line: Number(line) }, [field]: value }]
        : [];
    });
  const lists = Object.entries({
    comments: atLines('comment', 'text'),
    settled: atLines('settled', 'verdict'),
  });
  const fields = FIELDS.filter((field) => facts[field] !== undefined).map((field) => [field, facts[field]]);
  return Object.fromEntries([...fields, ...lists.filter(([, list]) => list.length > 0)]) as Draft;
}

/** The facts in which two drafts differ. One that is gone is `undefined`. */
export function changedFacts(before: Draft, after: Draft): Facts {
  const [old, now] = [factsOf(before), factsOf(after)];
  const differing = Object.keys({ ...old, ...now }).filter(
    (name) => JSON.stringify(old[name]) !== JSON.stringify(now[name]),
  );
  return Object.fromEntries(differing.map((name) => [name, now[name]]));
}
