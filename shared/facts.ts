/** A draft is stored as one fact for each field and each comment, so that two writers never undo each other's work. */
import type { Draft } from './choice';

export type Facts = Record<string, unknown>;

const COMMENT = /^comment:(message|diff):(\d+)$/;
const FIELDS = [
  ...['ticked', 'position', 'author', 'message', 'droppedTrailers', 'ownTrailer', 'readings', 'leftOut'],
  ...['reviewed', 'reply', 'thanks', 'replyHeading', 'thanksHeading'],
] as const satisfies (keyof Draft)[];

export const isDraftFact = (name: string): boolean =>
  COMMENT.test(name) || FIELDS.some((field) => field === name);

export function factsOf(draft: Draft): Facts {
  const facts: Facts = Object.fromEntries(
    FIELDS.filter((field) => draft[field] !== undefined).map((field) => [field, draft[field]]),
  );
  for (const { anchor, text } of draft.comments ?? []) facts[`comment:${anchor.part}:${anchor.line}`] = text;
  return facts;
}

export function draftOf(facts: Facts): Draft {
  const comments = Object.entries(facts).flatMap(([name, text]) => {
    const [, part, line] = COMMENT.exec(name) ?? [];
    return part ? [{ anchor: { part, line: Number(line) }, text }] : [];
  });
  const fields = FIELDS.filter((field) => facts[field] !== undefined).map((field) => [field, facts[field]]);
  return Object.fromEntries(comments.length > 0 ? [...fields, ['comments', comments]] : fields) as Draft;
}

/** The facts in which two drafts differ. One that is gone is `undefined`. */
export function changedFacts(before: Draft, after: Draft): Facts {
  const [old, now] = [factsOf(before), factsOf(after)];
  const differing = Object.keys({ ...old, ...now }).filter(
    (name) => JSON.stringify(old[name]) !== JSON.stringify(now[name]),
  );
  return Object.fromEntries(differing.map((name) => [name, now[name]]));
}
