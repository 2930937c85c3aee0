/** Puts answers into the outbox, in the transaction that uses up their drafts. */
import type { AnswerKind, OutgoingAnswer } from '../../../shared/api/outbox';
import type { Facts } from '../../../shared/facts';
import { Problem } from '../../engine/problem';
import { withHeading } from '../../engine/send/heading';
import { prepareMails } from '../../engine/send/prepare';
import { SendSettings } from '../../engine/send/settings';
import { hasFact } from '../../engine/store/facts';
import type { Posting } from '../../engine/store/outbox';
import type { Store } from '../../engine/store/store';
import { THANKED } from '../../engine/store/thanking';
import type { Workspace } from '../workspace';
import { publicBranch } from './drafting';

function changesOf(kind: AnswerKind, { mailId, spends, thanks }: OutgoingAnswer): Record<string, Facts> {
  const changes: Record<string, Facts> = { [mailId]: { [kind]: undefined, [`${kind}Heading`]: undefined } };
  for (const [id, names] of Object.entries(spends))
    for (const name of names) (changes[id] ??= {})[name] = undefined;
  for (const id of Object.keys(thanks)) (changes[id] ??= {})[THANKED] = true;
  return changes;
}

function requireUnsent(store: Store, { spends, thanks, heading }: OutgoingAnswer): void {
  const isSpent = Object.entries(spends).some(([id, names]) =>
    names.some((name) => !hasFact(store, id, name)),
  );
  if (isSpent || Object.keys(thanks).some((id) => hasFact(store, id, THANKED)))
    throw new Problem('moved', `"${heading.subject}" has been sent or changed in another window`, [
      'Close this, and open it again.',
    ]);
}

export async function sendAnswers(
  workspace: Workspace,
  kind: AnswerKind,
  answers: OutgoingAnswer[],
  hold: boolean,
): Promise<number[]> {
  const { queue, courier, repository } = workspace;
  const where = await workspace.surroundings();
  const settings = new SendSettings(where.config);
  const files = answers.map(({ text, heading }) => ({
    name: 'answer',
    content: withHeading(where, text, heading),
  }));
  const prepared = await prepareMails(where, settings, files, { kind: 'answers' });
  const mails = prepared.map((mail, index): Posting => ({
    ...mail,
    facts: changesOf(kind, answers[index] as OutgoingAnswer),
  }));
  const ref = hold && repository ? await publicBranch(repository) : undefined;
  if (hold && !ref)
    throw new Problem('state', 'there is no public branch to wait for', [
      'Name it in patchdesk.publicBranch.',
    ]);

  return queue.store.change(() => {
    for (const answer of answers) requireUnsent(queue.store, answer);
    const title = `${mails[0]?.subject}${mails.length > 1 ? `, and ${mails.length - 1} more` : ''}`;
    if (kind === 'reply') return [courier.post(where, { title }, mails)];
    // Each series' thanks wait for its own commits.
    return mails.map((mail, index) => {
      const commits = Object.values(answers[index]?.thanks ?? {});
      return courier.post(where, { title: mail.subject, held: ref ? { commits, ref } : undefined }, [mail]);
    });
  });
}
