import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { writeAncestorIndex } from '../engine/apply/ancestor-index';
import { type ApplyPlace, type ApplyRequest, carryOut, tryPatches } from '../engine/apply/apply';
import { type Mended, mendForApply } from '../engine/apply/mending';
import { patchName } from '../engine/apply/report';
import { type ByteString, toByteString } from '../engine/bytes';
import { removeIfPresent, unlessMissing } from '../engine/files';
import { oneOf } from '../engine/git/config';
import { ObjectStore } from '../engine/git/object-store';
import { fetching, lookAround } from '../engine/git/repository';
import { diffsIn, diffsInContent } from '../engine/input/diffs';
import { SERIES_FILE } from '../engine/input/quilt';
import { CorruptPatch } from '../engine/patch/cursor';
import type { FilePatch } from '../engine/patch/model';
import { parsePatch } from '../engine/patch/parse';
import { reversePatch } from '../engine/patch/reverse';
import { selectPatches } from '../engine/patch/select';
import { formatNumstat, formatStat, formatSummary } from '../engine/patch/stat';
import { parseOptionsFor } from '../engine/plan/apply-options';
import { REPAIR_MODES, type RepairMode } from '../engine/plan/options';
import { Problem, orProblem } from '../engine/problem';
import { applyFlags } from './apply-flags';
import { type Command, option, parseArguments, toggle, withoutDashes } from './arguments';
import { printError, printHints, printProblem, readStandardInput, writeData } from './terminal';

type Switch =
  | 'stat'
  | 'numstat'
  | 'summary'
  | 'check'
  | 'apply'
  | 'index'
  | 'cached'
  | 'reverse'
  | 'recount'
  | 'allowEmpty'
  | 'nul';

interface Invocation {
  request: ApplyRequest;
  switches: Partial<Record<Switch, boolean>>;
  ancestorFile?: string;
  repair?: RepairMode;
  paths: string[];
}

function parse(args: string[]): Invocation {
  const request: ApplyRequest = { target: 'work-tree', patchName: '', verbosity: 'normal', pathRules: [] };
  const switches: Invocation['switches'] = {};
  const invocation: Invocation = { request, switches, paths: [] };
  const command: Command = {
    usage: ['patchdesk apply [<options>] [<patch>...]'],
    options: [
      toggle('--check', 'only say whether it applies', (on) => (switches.check = on)),
      toggle('--stat', 'only print a diffstat', (on) => (switches.stat = on)),
      toggle('--numstat', 'only print the counts of lines', (on) => (switches.numstat = on)),
      toggle('--summary', 'only print creations, renames and mode changes', (on) => (switches.summary = on)),
      toggle('--apply', 'apply as well as print', (on) => (switches.apply = on)),
      option('-z', 'end the names of --numstat with NUL', () => (switches.nul = true)),
      toggle('--index', 'apply to the index and the work tree', (on) => (switches.index = on)),
      toggle('--cached', 'apply to the index alone', (on) => (switches.cached = on)),
      toggle('-N, --intent-to-add', 'mark new files as by "git add -N"', (on) => (request.intentToAdd = on)),
      toggle('-3, --3way', 'merge, and leave conflicts in the files', (on) => (request.threeWay = on)),
      option('--ours', 'with -3, settle conflicts for our side', () => (request.favour = 'ours')),
      option('--theirs', "with -3, settle conflicts for the patch's side", () => (request.favour = 'theirs')),
      option('--union', 'with -3, keep both sides', () => (request.favour = 'union')),
      toggle('-R, --reverse', 'take the patch back', (on) => (switches.reverse = on)),
      ...applyFlags(request),
      option(
        '--repair <mode>',
        'proven, all or never: how far to mend a damaged diff',
        (mode) => (invocation.repair = oneOf(mode, REPAIR_MODES, '--repair')),
      ),
      toggle('--recount', 'ignore the line counts of the "@@" lines', (on) => (switches.recount = on)),
      toggle('--unidiff-zero', 'accept hunks without context', (on) => (request.unidiffZero = on)),
      toggle(
        '--inaccurate-eof',
        'tolerate a missing newline that the diff does not mark',
        (on) => (request.inaccurateEof = on),
      ),
      toggle('--allow-overlap', 'let hunks overlap', (on) => (request.allowOverlap = on)),
      toggle('--no-add', 'ignore the added lines', (on) => (request.noAdd = on)),
      toggle('--allow-empty', 'accept input without a patch', (on) => (switches.allowEmpty = on)),
      toggle('--unsafe-paths', 'accept paths outside the work tree', (on) => (request.allowUnsafePaths = on)),
      option(
        '--build-fake-ancestor <file>',
        'write an index of the files that the patch was made from',
        (file) => (invocation.ancestorFile = file),
      ),
      toggle('-v, --verbose', 'say more', (on) => (request.verbosity = on ? 'verbose' : 'normal')),
      toggle('-q, --quiet', 'say nothing', (on) => (request.verbosity = on ? 'quiet' : 'normal')),
    ],
    otherFlag: (flag) => flag === '--binary' || flag === '--allow-binary-replacement',
  };
  invocation.paths = withoutDashes(parseArguments(args, command));

  if (request.reject && request.threeWay)
    throw new Problem('usage', "options '--reject' and '--3way' cannot be used together");
  if (request.favour && !request.threeWay)
    throw new Problem('usage', '--ours, --theirs, and --union require --3way');
  if (request.reject && request.verbosity === 'normal') request.verbosity = 'verbose';
  request.target = switches.cached ? 'index' : switches.index || request.threeWay ? 'both' : 'work-tree';
  const reportsOnly =
    switches.stat || switches.numstat || switches.summary || switches.check || invocation.ancestorFile;
  request.checkOnly = Boolean(reportsOnly) && !switches.apply;
  return invocation;
}

export function run(args: string[]): Promise<number> {
  return applyInputs(parse(args)).catch((error: unknown) => {
    if (!(error instanceof Problem)) throw error;
    printProblem(error, 'error');
    return 128;
  });
}

async function applyInputs(invocation: Invocation): Promise<number> {
  const surroundings = await lookAround(process.cwd());
  const repository =
    surroundings.repository instanceof Problem ? undefined : fetching(surroundings.repository);
  const store = repository && new ObjectStore(repository);
  invocation.repair ??= surroundings.config.choice('patchdesk.repair', REPAIR_MODES);
  try {
    return await applyEach({ surroundings, repository, store, tell: printError }, invocation);
  } finally {
    store?.close();
  }
}

async function applyEach(place: ApplyPlace, invocation: Invocation): Promise<number> {
  const { surroundings, repository } = place;
  const { request, switches, ancestorFile, paths } = invocation;
  let exitCode = 0;
  for (const path of paths.length > 0 ? paths : ['-']) {
    request.patchName = path === '-' ? '<stdin>' : path;
    const { files, trial, notes, hints } = await readDiff(path, place, invocation);
    if (request.verbosity !== 'quiet') for (const note of notes) printError(`note: ${note}`);
    if (files instanceof Problem) {
      const message =
        files instanceof CorruptPatch
          ? files.describedAt(`${request.patchName}:${files.line}`)
          : files.message;
      const advice = invocation.repair === 'never' ? [] : [...hints, ...files.hints];
      printProblem({ ...files, message, hints: advice }, 'error');
      return 128;
    }
    if (files.length === 0 && !switches.allowEmpty)
      throw new Problem('input', 'No valid patches in input (allow with "--allow-empty")');
    const patches = arranged(files, place, invocation, request.verbosity === 'verbose');
    const outcome = triesPatches(invocation)
      ? await carryOut(place, trial ?? (await tryPatches(place, patches, request)), request)
      : 'applied';
    if (outcome !== 'applied' && request.verbosity !== 'quiet') printHints(hints);
    if (outcome === 'refused') return 1;
    if (outcome === 'partly') exitCode = 1;
    if (ancestorFile && repository) {
      removeIfPresent(ancestorFile);
      await writeAncestorIndex(repository, patches, resolve(ancestorFile));
    }
    const quoting = surroundings.config.boolean('core.quotePath') ?? true;
    if (switches.stat) writeData(formatStat(patches, quoting));
    if (switches.numstat) writeData(formatNumstat(patches, quoting, Boolean(switches.nul)));
    if (switches.summary) writeData(formatSummary(patches));
  }
  return exitCode;
}

const triesPatches = ({ request, switches }: Invocation): boolean =>
  !request.checkOnly || Boolean(switches.check);

/** With repairs switched off, input is neither decoded nor diagnosed beyond what git does. */
async function readText(path: string, { request, repair }: Invocation): Promise<ByteString> {
  if (
    repair !== 'never' &&
    path !== '-' &&
    (basename(path) === SERIES_FILE || unlessMissing(() => statSync(path))?.isDirectory())
  )
    return diffsIn({ path });
  const content = path === '-' ? await readStandardInput() : unlessMissing(() => readFileSync(path));
  if (!content) throw new Problem('input', `can't open patch '${path}': No such file or directory`);
  return repair === 'never' ? toByteString(content) : diffsInContent(content, request.patchName);
}

async function readDiff(path: string, place: ApplyPlace, invocation: Invocation): Promise<Mended> {
  const { request, switches, repair } = invocation;
  const text = await readText(path, invocation);
  const prefix = place.repository?.prefix ?? '';
  const parseOptions = { ...parseOptionsFor(request), prefix, recount: switches.recount };
  const asGit = (): Mended => ({
    files: orProblem(() => parsePatch(text, parseOptions)),
    notes: [],
    hints: [],
  });
  if (repair === 'never') return asGit();
  const mending = mendForApply(place, text, request, {
    parseOptions,
    isReversed: Boolean(switches.reverse),
    takesGuesses: repair === 'all',
    arrange: (files) => arranged(files, place, invocation, false),
  });
  // A diffstat needs no tree that the patch fits.
  return triesPatches(invocation)
    ? mending
    : mending.catch((error: unknown) => {
        if (error instanceof Problem) return asGit();
        throw error;
      });
}

function arranged(
  files: FilePatch[],
  { repository }: ApplyPlace,
  { request, switches }: Invocation,
  namesSkipped: boolean,
): FilePatch[] {
  const patches = switches.reverse ? files.map(reversePatch).reverse() : files;
  // From a subfolder, git leaves alone what is outside it.
  const selected = selectPatches(
    patches.filter(({ newPath }) => newPath.startsWith(repository?.prefix ?? '')),
    request.pathRules,
  );
  if (namesSkipped) {
    for (const patch of patches)
      if (!selected.includes(patch)) printError(`Skipped patch '${patchName(patch)}'.`);
  }
  return selected;
}
