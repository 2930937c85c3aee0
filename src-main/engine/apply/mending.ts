/** Reads a diff for `apply` as the planner reads one for `am`: its paths worked out, and its damage repaired or named. */
import type { ByteString } from '../bytes';
import { hashObject } from '../objects/object';
import type { FileSource } from '../patch/apply-files';
import type { FilePatch } from '../patch/model';
import { type ParseOptions, parsePatch } from '../patch/parse';
import { whyUnsafe } from '../patch/path-safety';
import {
  GUESSED,
  type Mending,
  describeGuess,
  describeRepair,
  isVouchedFor,
  judgeDiff,
} from '../patch/repair/mend';
import { isUsualGitDiff, notesOnPaths, withWorkedOutStrip } from '../patch/strip-level';
import { blobsForProof } from '../plan/mend';
import { Problem, orProblem } from '../problem';
import { type ApplyPlace, type ApplyRequest, type Trial, tryPatches } from './apply';
import { IndexTarget } from './index-target';
import { WorkTree } from './work-tree';

export interface DiffReading {
  parseOptions: ParseOptions;
  isReversed: boolean;
  takesGuesses: boolean;
  /** Reverses the files and leaves some out, as the flags ask. */
  arrange(files: FilePatch[]): FilePatch[];
}

export interface Mended {
  files: FilePatch[] | Problem;
  /** Of those files, where it has been made. */
  trial?: Trial;
  notes: string[];
  hints: string[];
}

const fits = ({ results }: Trial): boolean =>
  results.length > 0 && results.every(({ error, placements }) => !error && !placements.includes(undefined));

export async function mendForApply(
  place: ApplyPlace,
  received: ByteString,
  request: ApplyRequest,
  reading: DiffReading,
): Promise<Mended> {
  const { repository, store } = place;
  const workTree = new WorkTree(place.surroundings, repository, store);
  let index: FileSource | undefined;
  const source = async (): Promise<FileSource> =>
    request.target === 'index' && repository && store
      ? (index ??= await (await IndexTarget.open(repository, store)).source())
      : workTree;
  const attempt = async (
    patch: ByteString,
    options: ParseOptions,
  ): Promise<Pick<Mended, 'files' | 'trial'>> => {
    const files = orProblem(() => parsePatch(patch, options));
    const isReadable = !(files instanceof Problem) && files.length > 0;
    return {
      files,
      trial: isReadable ? await tryPatches(place, reading.arrange(files), request) : undefined,
    };
  };
  const applies = async (patch: ByteString, options: ParseOptions): Promise<boolean> => {
    const { trial } = await attempt(patch, options);
    return trial !== undefined && fits(trial);
  };

  const asGit = orProblem(() => parsePatch(received, reading.parseOptions));
  const prefixed = { ...reading.parseOptions, strip: 1 };
  const { patch, strip } =
    !(asGit instanceof Problem) && isUsualGitDiff(asGit)
      ? { patch: received, strip: undefined }
      : await withWorkedOutStrip(received, reading.parseOptions, {
          isReversed: reading.isReversed,
          has: async (path, kind) =>
            kind === 'folder'
              ? workTree.hasFolder(path)
              : (await (await source()).modeOf(path)) !== undefined,
          takes: (text) => applies(text, prefixed),
        });
  const parseOptions = strip === undefined ? reading.parseOptions : prefixed;
  const { files, trial } = await attempt(patch, parseOptions);
  const notes = notesOnPaths(strip, files instanceof Problem ? [] : reading.arrange(files));
  const asSent = { files, trial, notes, hints: [] };
  if (asSent.trial && fits(asSent.trial) && isAsNamed(patch, asSent.trial)) return asSent;

  const parse = (text: ByteString): FilePatch[] | undefined => {
    const files = orProblem(() => parsePatch(text, parseOptions));
    return files instanceof Problem || files.length === 0 ? undefined : files;
  };
  const mending: Mending = {
    ...blobsForProof(workTree.algorithm, store),
    ...{ parseOptions, parse },
    applies: (text) => applies(text, parseOptions),
    currentFile: async (file) => {
      const found = whyUnsafe(file.oldPath, false)
        ? undefined
        : await (await source()).read(file.oldPath, file);
      return typeof found === 'object' ? found.content.whole() : undefined;
    },
  };
  const verdict = await judgeDiff(
    { patch, files: parse(patch), applies: asSent.trial !== undefined && fits(asSent.trial) },
    mending,
  );
  if (verdict.kind === 'as-sent')
    return { ...asSent, notes: [...notes, ...(verdict.warning ? [verdict.warning] : [])] };
  if (verdict.kind === 'refused') return { files: verdict.problem, notes, hints: [] };
  const { repair } = verdict;
  if (verdict.kind === 'guess' && !reading.takesGuesses)
    return { ...asSent, files: verdict.problem ?? asSent.files, hints: [describeGuess(repair)] };
  const note = describeRepair(repair, verdict.kind === 'guess' ? GUESSED : verdict.assurance);
  return { ...(await attempt(repair.patch, parseOptions)), notes: [...notes, note], hints: [] };
}

function isAsNamed(patch: ByteString, { results, workTree }: Trial): boolean {
  const made = new Map(results.map((result) => [result.patch, result.after]));
  return isVouchedFor(patch, [...made.keys()], (file) => {
    const after = made.get(file);
    return after && hashObject(workTree.algorithm, 'blob', after.content);
  });
}
