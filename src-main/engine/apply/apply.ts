import { toBuffer, toText } from '../bytes';
import { forAttributes } from '../git/attributes';
import type { Favour } from '../git/merge-file';
import { ObjectStore } from '../git/object-store';
import type { Repository, Surroundings } from '../git/repository';
import { rerere } from '../git/rerere';
import { MODE } from '../objects/paths';
import { type FileEdits, type FileOptions, type FileResult, applyFiles } from '../patch/apply-files';
import type { HunkOptions } from '../patch/apply-hunks';
import { closestPlaceIn } from '../patch/closest';
import { type FilePatch, pathsOf } from '../patch/model';
import { describeWhitespace, findWhitespaceErrors, refusesWhitespace } from '../patch/whitespace-report';
import { type ApplyOptions, fileOptionsFor, whitespaceAction } from '../plan/apply-options';
import { Problem } from '../problem';
import { FileMerger } from './file-merge';
import { IndexTarget, announcePaths } from './index-target';
import { failureLines, patchName, placementLines, rejectLines } from './report';
import { WorkTree } from './work-tree';

/** Applying without committing. */
export interface ApplyRequest
  extends ApplyOptions, Pick<HunkOptions, 'unidiffZero' | 'allowOverlap' | 'inaccurateEof' | 'noAdd'> {
  target: 'work-tree' | 'index' | 'both';
  /** For messages. */
  patchName: string;
  checkOnly?: boolean;
  threeWay?: boolean;
  favour?: Favour;
  intentToAdd?: boolean;
  allowUnsafePaths?: boolean;
  verbosity: 'quiet' | 'normal' | 'verbose';
}

export interface ApplyPlace {
  surroundings: Surroundings;
  repository?: Repository;
  /** Of that repository, for `tryPatches`. */
  store?: ObjectStore;
  /** Hears the lines that belong on standard error. */
  tell(line: string): void;
}

/** `partly` leaves conflicts or `.rej` files. After `refused` nothing has changed. */
export type ApplyOutcome = 'applied' | 'partly' | 'refused';

export async function applyPatches(
  place: ApplyPlace,
  patches: FilePatch[],
  request: ApplyRequest,
): Promise<ApplyOutcome> {
  const store = place.repository && new ObjectStore(place.repository);
  try {
    return await carryOut(place, await tryPatches({ ...place, store }, patches, request), request);
  } finally {
    store?.close();
  }
}

/** Patches that were applied in memory. Nothing has been said or written yet. */
export interface Trial {
  results: FileResult[];
  edits: FileEdits;
  fileOptions: FileOptions;
  workTree: WorkTree;
  index?: IndexTarget;
  merger?: FileMerger;
  /** What the merger has to tell. */
  remarks: string[];
}

export async function tryPatches(
  { surroundings, repository, store }: ApplyPlace,
  patches: FilePatch[],
  request: ApplyRequest,
): Promise<Trial> {
  const workTree = new WorkTree(surroundings, repository, store);
  const remarks: string[] = [];
  const { unidiffZero, allowOverlap, inaccurateEof, noAdd, reject } = request;
  const attributes = repository?.hasWorkTree ? forAttributes(repository) : undefined;
  const fileOptions: FileOptions = {
    ...(await fileOptionsFor(request, surroundings.config, attributes, pathsOf(patches))),
    ...{ unidiffZero, allowOverlap, inaccurateEof, noAdd },
  };

  let index: IndexTarget | undefined;
  let merger: FileMerger | undefined;
  if (request.target === 'work-tree') {
    await workTree.prepare(patches);
  } else {
    if (!repository || !store)
      throw new Problem('no-repository', "'--index', '--cached' and '--3way' need a repository");
    index = await IndexTarget.open(repository, store, request.target === 'both' ? workTree : undefined);
    if (request.threeWay)
      merger = new FileMerger(repository, store, fileOptions, request.favour, (line) => remarks.push(line));
  }
  const { results, edits } = await applyFiles(patches, (await index?.source()) ?? workTree, {
    ...fileOptions,
    reject,
    merge: merger?.merge,
    allowUnsafePaths: request.allowUnsafePaths && !index,
  });
  return { results, edits, fileOptions, workTree, index, merger, remarks };
}

/** Tells how the trial went, and writes its result. */
export async function carryOut(
  given: ApplyPlace,
  trial: Trial,
  request: ApplyRequest,
): Promise<ApplyOutcome> {
  const { results, edits, fileOptions, workTree, index, merger, remarks } = trial;
  const place = request.verbosity === 'quiet' ? { ...given, tell: () => undefined } : given;
  const { repository } = place;
  const { reject } = request;
  for (const line of remarks) place.tell(line);
  reportResults(place, results, request.verbosity === 'verbose');
  checkWhitespace(place, results, fileOptions, request);
  const unsafe = results.find(({ error }) => error?.startsWith('invalid path'))?.error;
  if (unsafe) throw new Problem('unsafe-path', unsafe);
  const failed = results.some(({ error }) => error);
  if (failed && !reject) return 'refused';
  if (request.checkOnly) return 'applied';

  const rejected = failed || results.some(({ placements }) => placements.includes(undefined));
  // With rejects the index stays as it was, as it does with git.
  if (index && !rejected) await index.write(edits, results, merger?.conflicts ?? []);
  else if (request.target !== 'index') await workTree.write(edits);
  for (const result of results.filter(({ error }) => !error)) {
    if (request.verbosity === 'verbose') for (const line of rejectLines(result)) place.tell(line);
    writeRejects(workTree, result);
  }
  if (repository && request.intentToAdd && !index) {
    await announcePaths(
      repository,
      results.filter(({ before, error }) => !before && !error).map(({ patch }) => patch.newPath),
    );
  }

  const conflicted = [...new Set(merger?.conflicts.map(({ path }) => path))].sort();
  for (const path of conflicted) place.tell(`U ${toText(path)}`);
  if (repository && conflicted.length > 0 && request.target === 'both') {
    const said = await rerere(repository);
    if (said) place.tell(said.trimEnd());
  }
  return rejected || conflicted.length > 0 ? 'partly' : 'applied';
}

function reportResults(place: ApplyPlace, results: FileResult[], verbose: boolean): void {
  for (const result of results) {
    const { patch, before, placements, warnings } = result;
    const failedHunk = patch.hunks[placements.indexOf(undefined)];
    const lines = [
      ...(verbose ? [`Checking patch ${patchName(patch)}...`] : []),
      ...warnings.map((warning) => `warning: ${warning}`),
      ...placementLines(result, verbose),
      ...failureLines(result),
      ...(failedHunk && before
        ? [`hint: ${closestPlaceIn(before.content.whole())(failedHunk).explanation}`]
        : []),
    ];
    for (const line of lines) place.tell(line);
  }
}

function checkWhitespace(
  place: ApplyPlace,
  results: FileResult[],
  fileOptions: FileOptions,
  request: ApplyRequest,
): void {
  const action = whitespaceAction(request, place.surroundings.config, request.checkOnly ? 'nowarn' : 'warn');
  const lines = describeWhitespace(
    findWhitespaceErrors(results, fileOptions.ruleFor),
    action,
    request.patchName,
  );
  const refusal = refusesWhitespace(action) && lines.pop();
  for (const line of lines) place.tell(line);
  if (refusal) throw new Problem('does-not-apply', refusal.replace(/^error: /, ''));
}

function writeRejects(workTree: WorkTree, { patch, placements }: FileResult): void {
  const hunks = patch.hunks.filter((_, index) => index < placements.length && !placements[index]);
  if (hunks.length === 0) return;
  const heading = `diff a/${patch.newPath} b/${patch.newPath}\t(rejected hunks)\n`;
  const content = toBuffer(heading + hunks.map(({ source }) => source).join(''));
  workTree.writeFile(`${patch.newPath}.rej`, MODE.file, content);
}
