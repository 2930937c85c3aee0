/** Patches compared as text: with another version, or with the commit that came from them. */
import type { ComparedPatch } from '../../../shared/api/review';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { FileView } from '../../../shared/diff';
import { toBuffer, toText } from '../../engine/bytes';
import { readCommitTexts } from '../../engine/landed/commits';
import { type PatchMail, readPatchMail, subjectOf, withPatch } from '../../engine/plan/patch-mail';
import { comparableText, pairPatches } from '../../engine/review/compare';
import { wholeContents } from '../common/diff/contents';
import { tokenFor } from '../common/diff/file-views';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';
import { plainReadings } from './series-tools';

function compared(
  { contents }: Workspace,
  before: PatchMail | undefined,
  after: PatchMail | undefined,
): ComparedPatch {
  const [oldText, newText] = [before, after].map((mail) => mail && toBuffer(comparableText(mail)));
  const file: FileView = {
    token: contents.offer(tokenFor(oldText, newText), () => wholeContents(oldText, newText)),
    kind: !before ? 'create' : !after ? 'delete' : 'modify',
    ...{ path: 'patch.diff', oldPath: 'patch.diff', binary: false, added: 0, removed: 0 },
    ...{ context: 'branch', hunks: [], places: [], checks: [] },
  };
  const status = !oldText ? 'new' : !newText ? 'gone' : oldText.equals(newText) ? 'same' : 'changed';
  return { status, title: toText(subjectOf(after ?? before ?? { message: '' })), file };
}

export async function compareVersions(
  workspace: Workspace,
  from: string,
  to: string,
): Promise<ComparedPatch[]> {
  const [older = [], newer = []] = await Promise.all(
    [from, to].map(async (id) => (await plainReadings(workspace, id)).filter(({ number }) => number > 0)),
  );
  const pairs = pairPatches(
    older.map(({ mail }) => mail),
    newer.map(({ mail }) => mail),
  );
  const rows = [
    ...newer.map((patch, index) => ({ before: older[pairs[index] ?? -1], after: patch })),
    ...older
      .filter((_, index) => !pairs.includes(index))
      .map((patch) => ({ before: patch, after: undefined })),
  ];
  return rows.map(({ before, after }) => ({
    ...compared(workspace, before?.mail, after?.mail),
    oldNumber: before?.number,
    newNumber: after?.number,
  }));
}

export async function compareWithCommit(
  workspace: Workspace,
  mailId: string,
  id: string,
): Promise<ComparedPatch> {
  const repository = workspace.requireRepository();
  const options = amOptionsFor(DEFAULT_APPLY_SETTINGS, repository);
  const mailed = readPatchMail(workspace.queue.mail(mailId).letter, options, repository, {
    readings: ['author'],
  });
  const commits = await readCommitTexts(repository, [id]);
  const [committed] = commits.map(({ author, message, diff }) => ({
    ...withPatch(mailed, diff, options),
    author: { ...author, date: '' },
    message,
  }));
  return compared(workspace, mailed, committed);
}
