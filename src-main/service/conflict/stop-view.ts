import type { FailedHunk, StopFile, StopView } from '../../../shared/api/conflict';
import { countMarkers } from '../../../shared/markers';
import { someOf } from '../../../shared/words';
import { abortTarget } from '../../engine/am/give-up';
import { fitsInPart } from '../../engine/am/partial';
import type { Session } from '../../engine/am/session';
import { splitLines, toByteString, toText, withoutNewline } from '../../engine/bytes';
import { contentOnDisk } from '../../engine/git/disk';
import { listIndex } from '../../engine/git/index-file';
import type { ObjectStore } from '../../engine/git/object-store';
import type { Head } from '../../engine/git/refs';
import { type Repository, workTreePath } from '../../engine/git/repository';
import type { Status } from '../../engine/git/status';
import { fileEntryAt } from '../../engine/git/trees';
import { listKept } from '../../engine/land/kept';
import { letterId } from '../../engine/mail/letter';
import type { RepoPath } from '../../engine/objects/paths';
import type { FileResult } from '../../engine/patch/apply-files';
import { closestPlaceIn } from '../../engine/patch/closest';
import { linesOf } from '../../engine/patch/hunks';
import { preimageOf } from '../../engine/patch/model';
import { subjectOf } from '../../engine/plan/patch-mail';
import type { Step } from '../../engine/plan/planner';
import { readEntry } from '../../engine/plan/tree-files';
import { problemView } from '../common/problems';
import { findCulprit } from './culprit';
import { withCurrentStep } from './current-step';

export function stopView(
  repository: Repository,
  session: Session,
  head: Head,
  status: Status,
  mailId: string,
): Promise<StopView> {
  return withCurrentStep(repository, session, head, async (step, { store }) => {
    const outcome = step?.outcome;
    const conflicted = new Set(
      outcome?.kind === 'conflict' ? outcome.merge.stages.map(({ path }) => path) : [],
    );
    const failed = outcome?.kind === 'failed' ? (step?.results ?? []) : [];
    const needed = new Set([
      ...conflicted,
      ...failed.filter(({ error }) => error).map(({ patch }) => patch.newPath),
    ]);
    const files = (session.metDirtyIndex ? [] : status.staged).map((path) =>
      stopFile(repository, path, status, needed.has(path)),
    );
    const isConflict =
      status.unmerged.length > 0
        ? outcome?.kind !== 'failed'
        : outcome?.kind === 'conflict' && files.length > 0;
    const kind = isConflict
      ? 'conflict'
      : outcome?.kind === 'failed' || outcome?.kind === 'empty'
        ? outcome.kind
        : 'retryable';

    const stoppedId = step ? letterId(step.mail.letter) : '';
    const [culprit, hasEdits, abortsTo, kept] = await Promise.all([
      findCulprit(repository, store, step, status.unmerged[0] ?? [...conflicted][0]),
      step ? differsFromPlan(repository, store, step, files) : files.length > 0,
      session.isAt(head.commit) ? abortTarget(repository, session) : head.commit,
      listKept(repository),
    ]);
    return {
      mailId,
      subject: toText(subjectOf(step?.mail ?? { message: '' })),
      kind,
      problem: outcome?.kind === 'failed' ? problemView(outcome.problem) : undefined,
      culprit,
      files,
      failedHunks: failed.flatMap(failedHunks).slice(0, 100),
      canApplyFitting: kind === 'failed' && files.length === 0 && step !== undefined && fitsInPart(step),
      whyNotContinue: whyNotContinue(files, kind),
      hasEdits,
      abortsTo,
      keptName: kept.find((work) => work.mailId === stoppedId)?.name,
    };
  });
}

export function stopFile(
  { root }: Repository,
  path: RepoPath,
  { unmerged, edited }: Status,
  neededWork: boolean,
): StopFile {
  const state = unmerged.includes(path)
    ? 'conflict'
    : edited.has(path)
      ? 'edited'
      : neededWork
        ? 'resolved'
        : 'merged';
  const content = state === 'merged' ? undefined : contentOnDisk(workTreePath(root, path));
  return { key: path, path: toText(path), state, markers: content ? countMarkers(toByteString(content)) : 0 };
}

export function whyNotResolved(files: StopFile[]): string | undefined {
  const named = (state: StopFile['state']): string =>
    someOf(
      files.filter((file) => file.state === state).map(({ path }) => path),
      2,
    );
  if (named('conflict')) return `Resolve ${named('conflict')} to continue`;
  return named('edited') ? `Mark ${named('edited')} as resolved again to continue` : undefined;
}

function whyNotContinue(files: StopFile[], kind: StopView['kind']): string | undefined {
  if (files.length > 0) return whyNotResolved(files);
  return kind === 'empty' ? 'This mail holds no patch' : 'Nothing is staged for this patch';
}

/** Whether the files hold anything that the stop itself did not put there. */
async function differsFromPlan(
  { root, git }: Repository,
  store: ObjectStore,
  step: Step,
  files: StopFile[],
): Promise<boolean> {
  if (files.some(({ state }) => state === 'resolved' || state === 'edited')) return true;
  const withoutCr = (content: Buffer | undefined): string | undefined =>
    content && toByteString(content).replaceAll('\r', '');
  const partial = new Map(
    step.outcome.kind === 'failed'
      ? step.results.map(({ patch, after }) => [patch.newPath, after?.content.whole()])
      : [],
  );
  for (const { key } of files) {
    const entry = await fileEntryAt(store, step.tree, key);
    const planned = partial.has(key)
      ? partial.get(key)
      : entry && (await readEntry(store, entry)).content.whole();
    if (withoutCr(planned) !== withoutCr(contentOnDisk(workTreePath(root, key)))) return true;
  }
  // A conflict that was settled for the branch's side leaves nothing staged.
  return (
    step.outcome.kind === 'conflict' &&
    files.length > 0 &&
    (await listIndex(git, '--unmerged')).length < step.outcome.merge.stages.length
  );
}

function failedHunks({ patch, before, placements }: FileResult): FailedHunk[] {
  if (!before || !placements.includes(undefined)) return [];
  const closestPlace = closestPlaceIn(before.content.whole());
  const fileLines = splitLines(toByteString(before.content.whole()));
  const shown = (line: string): string => toText(withoutNewline(line));
  return patch.hunks.flatMap((hunk, index) => {
    if (placements[index]) return [];
    const { line, differsAt, explanation } = closestPlace(hunk);
    const hunkLines = linesOf(hunk);
    const preimage = preimageOf(hunkLines);
    const lines = fileLines
      .slice(line - 1, line - 1 + preimage.length)
      .map((text, offset) => ({ text: shown(text), differs: offset === differsAt }));
    return {
      path: toText(patch.newPath),
      number: index + 1,
      lines: hunkLines.map((own) => ({
        sign: own.sign,
        text: shown(own.text),
        differs: own === preimage[differsAt ?? -1],
      })),
      closest: { line, lines },
      explanation,
    };
  });
}
