import type { MailDraft } from '../../../shared/api/review';
import type { Draft } from '../../../shared/choice';
import { toText } from '../../engine/bytes';
import { readCommitter } from '../../engine/git/identity';
import { branchName, readHead } from '../../engine/git/refs';
import { readWatched } from '../../engine/landed/watched';
import { Problem } from '../../engine/problem';
import { quotableOf, wholeTextOf } from '../../engine/review/quotes';
import { quotedAnswers, quotedComments, replyTo } from '../../engine/review/reply';
import { membersOf } from '../../engine/series/group';
import type { MailSummary } from '../../engine/series/summary';
import { hasFact } from '../../engine/store/facts';
import { findTopic, gone, landingsOf } from '../../engine/store/reading';
import { THANKED } from '../../engine/store/thanking';
import type { Workspace } from '../workspace';
import { ownTrailer } from './chosen-mail';
import type { ShownMail } from './mail-detail';

const fileNameFor = (kind: string, { title }: MailSummary): string =>
  `${kind}-${title
    .replace(/[^A-Za-z0-9]+/g, '-')
    .slice(0, 50)
    .replace(/^-|-$/g, '')}.eml`;

export async function draftReply(workspace: Workspace, shown: ShownMail, draft: Draft): Promise<MailDraft> {
  const surroundings = await workspace.surroundings();
  const { summary, member } = shown;
  const [me, trailers] = await Promise.all([readCommitter(surroundings), ownTrailer(draft, surroundings)]);
  const quoted = member
    ? quotedComments(quotableOf(summary, shown.mail), draft.comments ?? [])
    : quotedAnswers(wholeTextOf(summary), draft.comments ?? []);
  const body = quoted + trailers.map((line) => `${toText(line)}\n`).join('');
  return {
    fileName: fileNameFor('reply', summary),
    text: replyTo(summary, me, body, workspace.queue.store.me),
  };
}

/** As in b4, `%s` stands for the commit's ID and `%.12s` for its start. */
const commitLink = (mask: string | undefined, commit: string): string =>
  mask?.replace(/%(?:\.(\d+))?s/, (_, length?: string) =>
    commit.slice(0, length ? Number(length) : undefined),
  ) || `commit: ${commit}`;

/** For the patches that have landed since the last thanks. If there are none, for all again. */
export async function draftThanks(
  workspace: Workspace,
  versionId: string,
): Promise<MailDraft & { thanks: Record<string, string>; isFirst: boolean }> {
  const repository = workspace.requireRepository();
  const [{ config }, { store }, version] = [repository, workspace.queue, workspace.queue.version(versionId)];
  const topic = findTopic(store, versionId) ?? gone('series');
  const landings = await landingsOf(store, repository, await readWatched(repository), topic.row);
  const landed = version.patches.flatMap(({ number, mail }) => {
    const landing = landings.get(mail.id);
    return landing && !landing.revertedBy ? { number, mail, commit: landing.commit } : [];
  });
  const unthanked = landed.filter(({ mail }) => !hasFact(store, mail.id, THANKED));
  const named = unthanked.length > 0 ? unthanked : landed;
  const first = membersOf(version).find(({ fromVersion }) => !fromVersion)?.mail;
  if (!first || named.length === 0)
    throw new Problem('state', 'no patch of this series has been applied yet');

  const [me, head] = await Promise.all([readCommitter(repository), readHead(repository)]);
  const quotation = quotedComments({ message: toText(first.text).trim().split('\n'), diff: [] }, []);
  const mask = config.string('b4.thanks-commit-url-mask');
  const lines = named.map(
    ({ number, mail, commit }) =>
      `[${number}/${version.total}] ${toText(mail.title)}\n      ${commitLink(mask, commit)}\n`,
  );
  const tree = config.string('b4.thanks-treename') ?? branchName(head.ref);
  return {
    fileName: fileNameFor('thanks', first),
    text: replyTo(first, me, `${quotation}Applied to ${tree}, thanks!\n\n${lines.join('')}`, store.me),
    thanks: Object.fromEntries(named.map(({ mail, commit }) => [mail.id, commit])),
    isFirst: unthanked.length > 0,
  };
}
