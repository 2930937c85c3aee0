import type { MailDraft } from '../../../shared/api/review';
import type { RunState } from '../../../shared/api/run';
import type { Draft } from '../../../shared/choice';
import { toText } from '../../engine/bytes';
import { readCommitter } from '../../engine/git/identity';
import { branchName, readHead } from '../../engine/git/refs';
import { Problem } from '../../engine/problem';
import { quotedComments, replyTo } from '../../engine/review/reply';
import { membersOf } from '../../engine/series/group';
import type { MailSummary } from '../../engine/series/summary';
import type { Workspace } from '../workspace';
import { type ShownMail, quotableLines } from './mail-detail';
import { ownTrailer } from './series-plan';

const fileNameFor = (kind: string, { title }: MailSummary): string =>
  `${kind}-${title
    .replace(/[^A-Za-z0-9]+/g, '-')
    .slice(0, 50)
    .replace(/^-|-$/g, '')}.eml`;

export async function draftReply(workspace: Workspace, shown: ShownMail, draft: Draft): Promise<MailDraft> {
  const surroundings = await workspace.surroundings();
  const [me, trailers] = await Promise.all([readCommitter(surroundings), ownTrailer(draft, surroundings)]);
  const body =
    quotedComments(quotableLines(shown), draft.comments ?? []) +
    trailers.map((line) => `${toText(line)}\n`).join('');
  return { fileName: fileNameFor('reply', shown.summary), text: replyTo(shown.summary, me, body) };
}

export async function draftThanks(
  workspace: Workspace,
  versionId: string,
  run: Record<string, RunState>,
): Promise<MailDraft> {
  const repository = workspace.requireRepository();
  const version = workspace.queue.version(versionId);
  const applied = version.patches.flatMap(({ number, mail }) => {
    const state = run[mail.id];
    return state?.kind === 'applied'
      ? [`[${number}/${version.total}] ${toText(mail.title)}\n      commit: ${state.commit}\n`]
      : [];
  });
  const first = membersOf(version).find(({ fromVersion }) => !fromVersion)?.mail;
  if (!first || applied.length === 0)
    throw new Problem('state', 'no patch of this series has been applied yet');
  const [me, head] = await Promise.all([readCommitter(repository), readHead(repository)]);
  const quotation = quotedComments({ message: toText(first.text).trim().split('\n'), diff: [] }, []);
  return {
    fileName: fileNameFor('thanks', first),
    text: replyTo(
      first,
      me,
      `${quotation}Applied to ${branchName(head.ref)}, thanks!\n\n${applied.join('')}`,
    ),
  };
}
