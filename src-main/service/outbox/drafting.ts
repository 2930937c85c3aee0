/** Writes the mails that answer stored ones: from the user's comments and trailers, or from what has landed. */
import type { AnswerDraft, AnswerDrafts, AnswerKind, WantedAnswers } from '../../../shared/api/outbox';
import type { Choice, Draft, Drafts } from '../../../shared/choice';
import { factsOf } from '../../../shared/facts';
import { resolveCommit } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { headingOf } from '../../engine/send/heading';
import { membersOf } from '../../engine/series/group';
import { draftsIn } from '../../engine/store/facts';
import { findTopic, gone } from '../../engine/store/reading';
import { thanksDue } from '../../engine/store/thanking';
import { draftReply, draftThanks } from '../review/answers';
import { shownMail } from '../review/mail-detail';
import type { SeriesPlans } from '../review/series-plan';
import type { Workspace } from '../workspace';
import { areAllOn } from './courier';

const MOST_THANKS_AT_A_TIME = 50;

const draftsAround = ({ queue: { store } }: Workspace, mailId: string): Drafts =>
  draftsIn(store, (findTopic(store, mailId) ?? gone('mail')).row);

function asTyped(
  kind: AnswerKind,
  draft: Draft,
  written: string,
): Pick<AnswerDraft, 'text' | 'heading' | 'isTyped'> {
  const text = draft[kind] ?? written;
  return { text, heading: draft[`${kind}Heading`] ?? headingOf(text), isTyped: draft[kind] !== undefined };
}

/** `vouchedFor` are the mails whose trailer this one carries. */
async function replyDraft(
  workspace: Workspace,
  plans: SeriesPlans,
  { mailId, choice }: { mailId: string; choice?: Choice },
  draft: Draft,
  vouchedFor: string[],
): Promise<AnswerDraft> {
  const { fileName, text } = await draftReply(
    workspace,
    await shownMail(workspace, plans, mailId, choice),
    draft,
  );
  const typed = asTyped('reply', draft, text);
  // A comment that was made after the user had typed in the mail is not in it, and stays.
  const bare = (words: unknown): string => String(words).replace(/\s/g, '');
  const isCarried = (words: unknown): boolean => bare(typed.text).includes(bare(words));
  const comments = Object.entries(factsOf({ comments: draft.comments })).filter(([, words]) =>
    isCarried(words),
  );
  const spends: Record<string, string[]> = { [mailId]: comments.map(([name]) => name) };
  if (typed.isTyped) spends[mailId]?.push('reply');
  if (draft.ownTrailer && isCarried(`${draft.ownTrailer}:`))
    for (const id of vouchedFor) (spends[id] ??= []).push('ownTrailer');
  return { mailId, fileName, ...typed, spends, thanks: {} };
}

/** The trailer that all patches have goes to the cover letter. */
function withSeriesTrailer(
  workspace: Workspace,
  { versionId }: Choice,
  drafts: Drafts,
): { drafts: Drafts; vouchers: (id: string) => string[] } {
  const { cover, patches, missing } = workspace.queue.version(versionId);
  const ids = patches.map(({ mail }) => mail.id);
  const [ownTrailer, ...others] = new Set(ids.map((id) => drafts[id]?.ownTrailer));
  const isOwnAndWhole =
    missing.length === 0 && [cover, ...patches].every((member) => member && !member.fromVersion);
  if (!cover || !ownTrailer || others.length > 0 || !isOwnAndWhole) return { drafts, vouchers: (id) => [id] };
  const moved = Object.fromEntries(ids.map((id) => [id, { ...drafts[id], ownTrailer: undefined }]));
  return {
    drafts: { ...drafts, ...moved, [cover.mail.id]: { ...drafts[cover.mail.id], ownTrailer } },
    vouchers: () => ids,
  };
}

async function reviewDrafts(
  workspace: Workspace,
  plans: SeriesPlans,
  choice: Choice,
  only?: string,
): Promise<AnswerDraft[]> {
  const stored = draftsAround(workspace, choice.versionId);
  const members = membersOf(workspace.queue.version(choice.versionId));
  const isForPatch = members.some(({ mail, number }) => mail.id === only && number > 0);
  const { drafts, vouchers } = isForPatch
    ? { drafts: stored, vouchers: (id: string) => [id] }
    : withSeriesTrailer(workspace, choice, stored);
  const saysSomething = ({ reply, ownTrailer, comments = [] }: Draft = {}): boolean =>
    Boolean(reply ?? ownTrailer) || comments.some(({ text }) => text.trim());
  const ids = only
    ? [only]
    : members
        .flatMap(({ mail, replies }) => [mail, ...replies].map(({ id }) => id))
        .filter((id) => saysSomething(drafts[id]));
  const written: AnswerDraft[] = [];
  for (const mailId of new Set(ids)) {
    const isMember = members.some(({ mail }) => mail.id === mailId);
    written.push(
      await replyDraft(
        workspace,
        plans,
        { mailId, choice: isMember ? choice : undefined },
        drafts[mailId] ?? {},
        vouchers(mailId),
      ),
    );
  }
  return written;
}

/** By its full name, which means the same after the user has switched branch. */
export async function publicBranch(repository: Repository): Promise<string | undefined> {
  const configured = repository.config.string('patchdesk.publicBranch');
  for (const name of configured ? [configured] : ['@{push}', '@{upstream}'])
    if (await resolveCommit(repository, name))
      return (await repository.git.line(['rev-parse', '--symbolic-full-name', name])) || name;
  return configured;
}

async function thanksDrafts(workspace: Workspace, versionId: string | undefined): Promise<AnswerDrafts> {
  const repository = workspace.requireRepository();
  const ids = versionId
    ? [versionId]
    : (await thanksDue(workspace.queue.store, repository)).slice(0, MOST_THANKS_AT_A_TIME);
  const drafts: AnswerDraft[] = [];
  for (const mailId of ids) {
    const { fileName, text, thanks, isFirst } = await draftThanks(workspace, mailId);
    const typed = asTyped('thanks', draftsAround(workspace, mailId)[mailId] ?? {}, text);
    const spends = typed.isTyped ? { [mailId]: ['thanks'] } : {};
    drafts.push({ mailId, fileName, ...typed, spends, thanks: isFirst ? thanks : {} });
  }
  const [ref, commits] = [
    await publicBranch(repository),
    drafts.flatMap(({ thanks }) => Object.values(thanks)),
  ];
  return {
    drafts,
    publicBranch: ref && commits.length > 0 && !(await areAllOn(repository, commits, ref)) ? ref : undefined,
  };
}

export async function draftAnswers(
  workspace: Workspace,
  plans: SeriesPlans,
  wanted: WantedAnswers,
): Promise<AnswerDrafts> {
  if (wanted.kind === 'thanks') return thanksDrafts(workspace, wanted.versionId);
  if (wanted.kind === 'review') return { drafts: await reviewDrafts(workspace, plans, wanted.choice) };
  const { mailId, choice } = wanted;
  if (choice) return { drafts: await reviewDrafts(workspace, plans, choice, mailId) };
  return {
    drafts: [
      await replyDraft(workspace, plans, { mailId }, draftsAround(workspace, mailId)[mailId] ?? {}, []),
    ],
  };
}
