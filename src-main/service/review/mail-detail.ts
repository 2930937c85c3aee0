import type { MailDetail, ReplyView } from '../../../shared/api/review';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { Choice } from '../../../shared/choice';
import type { FileView } from '../../../shared/diff';
import { gitWouldCut } from '../../engine/am/stored-mail';
import { toText, trim } from '../../engine/bytes';
import { PLAIN_LOG } from '../../engine/git/log';
import type { Repository } from '../../engine/git/repository';
import { headerValue, readHeaders } from '../../engine/mail/headers';
import { DIFF_START } from '../../engine/mail/letter';
import { type PatchMail, readPatchMail, subjectOf } from '../../engine/plan/patch-mail';
import type { Step } from '../../engine/plan/planner';
import { checkFile } from '../../engine/review/checks';
import type { Fixups } from '../../engine/review/fixups';
import { type Quotable, bodyOf, inlineComments, quotableOf, wholeTextOf } from '../../engine/review/quotes';
import type { SeriesMail } from '../../engine/series/group';
import { holdsSuggestion } from '../../engine/series/suggestions';
import type { MailSummary } from '../../engine/series/summary';
import { patchFileView } from '../common/diff/file-views';
import { tabWidths } from '../common/diff/tab-width';
import { problemView } from '../common/problems';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';
import { fixupViews } from './fixups';
import type { SeriesPlans } from './series-plan';

export interface ShownMail {
  summary: MailSummary;
  member?: SeriesMail;
  /** Repaired, with nothing left out. */
  mail: PatchMail;
  step?: Step;
  /** The same with the user's fix-ups. */
  fixed?: { fixups: Fixups; step: Step };
}

/** `choice` is absent for a mail that is in no series. */
export async function shownMail(
  workspace: Workspace,
  plans: SeriesPlans,
  mailId: string,
  choice: Choice | undefined,
): Promise<ShownMail> {
  const summary = workspace.queue.mail(mailId);
  // git can find this out while the patch is planned.
  if (workspace.repository && !summary.text.includes('Signed-off-by: '))
    void usesSignOffs(workspace.repository);
  const planned =
    choice && (await plans.planFor(choice, mailId)).patches.find(({ member }) => member.mail.id === mailId);
  if (planned) {
    const { member, step, asMailed } = planned;
    const fixups = choice.edits[mailId]?.fixups;
    const own = asMailed ?? step;
    return {
      summary,
      member,
      mail: own?.whole.mail ?? planned.mail,
      step: own,
      fixed: fixups && step && { fixups, step },
    };
  }
  const surroundings = await workspace.surroundings();
  const mail = readPatchMail(
    summary.letter,
    amOptionsFor(DEFAULT_APPLY_SETTINGS, surroundings),
    surroundings,
  );
  return { summary, mail, member: choice && workspace.queue.version(choice.versionId).cover };
}

export async function mailDetail(workspace: Workspace, shown: ShownMail): Promise<MailDetail> {
  const { summary, member, mail, step, fixed } = shown;
  const files = fileViews(workspace, shown);
  const quotable = quotableOf(summary, mail);
  const isPatch = summary.hasDiff && member !== undefined;
  const problem = summary.problem ?? (summary.hasDiff && !step ? mail.problem : undefined);
  return {
    id: summary.id,
    subject: toText(isPatch ? subjectOf(mail) : member ? summary.title : summary.subject),
    author: {
      name: toText(mail.author.name || summary.sender.name),
      email: toText(mail.author.email || summary.sender.email),
    },
    date: toText(mail.author.date),
    body: bodyOf(summary, mail),
    remarks: summary.hasDiff ? remarksOf(mail) : '',
    trailers: (member?.trailers ?? []).map(({ line, forSeries, foreign, reply }) => ({
      line: toText(line),
      origin: forSeries ? 'series' : 'reply',
      foreignSender: foreign ? toText(reply.sender.email) : undefined,
    })),
    notes: mail.notes,
    offers: isPatch
      ? mail.offers.filter(({ reading, taken }) => reading !== 'author' || taken || !mail.edits.author)
      : [],
    repairedLines: mail.repair?.lines.slice(0, 500) ?? [],
    warnings: isPatch ? await warningsAbout(mail, workspace.repository) : [],
    problem: problem && problemView(problem),
    files,
    suggestsDiff: !member && holdsSuggestion(summary),
    fixups: step && fixed ? fixupViews(workspace, fixed.fixups, step, fixed.step, files) : [],
    replies: (member?.replies ?? []).map((reply) => replyView(reply, quotable)),
  };
}

function remarksOf({ info: { patch }, files }: PatchMail): string {
  const above = patch.slice(0, files.length > 0 ? Math.max(patch.search(DIFF_START), 0) : undefined);
  const withoutStat = above.replace(
    /^( \S.* \| +(\d+|Bin).*| \d+ files? changed.*| (create|delete) mode .*| (rename|copy|rewrite|mode change) .*|Index: .*|={20,}|diff -.*)\n/gm,
    '',
  );
  return toText(trim(withoutStat.replace(/^---[ \t\r]*\n/gm, '')));
}

function fileViews({ contents, repository }: Workspace, { mail, step }: ShownMail): FileView[] {
  const authorResults =
    step && 'merge' in step.outcome && step.mail === mail ? step.outcome.merge.authorResults : [];
  const tabWidthOf = tabWidths(repository);
  return mail.files.map((patch, index) => ({
    ...patchFileView(contents, {
      patch,
      onBranch: step?.whole.results[index],
      onAncestor: authorResults[index],
    }),
    checks: checkFile(patch, step?.whole.whitespace ?? []),
    tabWidth: tabWidthOf(toText(patch.newPath)),
  }));
}

async function warningsAbout(
  { message, info, altered }: PatchMail,
  repository: Repository | undefined,
): Promise<string[]> {
  const warnings = info.warnings.filter((warning) => !warning.includes('CRLF'));
  if (altered && gitWouldCut(message)) {
    warnings.push(
      'If the run stops before this patch and git carries it on, git will cut the message at its "---" line, or indent its quoted diff.',
    );
  }
  if (repository && !/^Signed-off-by: /m.test(message) && (await usesSignOffs(repository))) {
    warnings.push('This project signs off its commits, and this patch has no Signed-off-by.');
  }
  return warnings;
}

const signOffHabits = new WeakMap<Repository, Promise<boolean>>();

export function usesSignOffs(repository: Repository): Promise<boolean> {
  const known = signOffHabits.get(repository) ?? mostCommitsAreSignedOff(repository).catch(() => false);
  signOffHabits.set(repository, known);
  return known;
}

async function mostCommitsAreSignedOff({ git }: Repository): Promise<boolean> {
  const messages =
    (await git.optionalLine([...PLAIN_LOG, '--no-merges', '--max-count=20', '--format=%B']))
      ?.split('\0')
      .slice(0, -1) ?? [];
  return messages.filter((message) => /^Signed-off-by: /m.test(message)).length * 2 > messages.length;
}

function replyView(reply: MailSummary, patch: Quotable): ReplyView {
  const text = wholeTextOf(reply);
  const date = toText(headerValue(readHeaders(reply.letter.raw).headers, 'date') ?? '');
  return {
    id: reply.id,
    sender: toText(reply.sender.name),
    date,
    text,
    suggestsDiff: holdsSuggestion(reply),
    comments: inlineComments(`${text}\n`, patch),
  };
}
