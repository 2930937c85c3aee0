import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { writeAncestorIndex } from '../engine/apply/ancestor-index';
import { type ApplyPlace, type ApplyRequest, applyPatches } from '../engine/apply/apply';
import { patchName } from '../engine/apply/report';
import { toByteString } from '../engine/bytes';
import { removeIfPresent, unlessMissing } from '../engine/files';
import { type Surroundings, fetching, lookAround } from '../engine/git/repository';
import { decodeFile } from '../engine/input/decode';
import { CorruptPatch } from '../engine/patch/cursor';
import type { FilePatch } from '../engine/patch/model';
import { parsePatch } from '../engine/patch/parse';
import { reversePatch } from '../engine/patch/reverse';
import { selectPatches } from '../engine/patch/select';
import { formatNumstat, formatStat, formatSummary } from '../engine/patch/stat';
import { parseOptionsFor } from '../engine/plan/apply-options';
import { Problem, orProblem } from '../engine/problem';
import { applyFlags } from './apply-flags';
import { type Command, option, parseArguments, toggle, withoutDashes } from './arguments';
import { printError, printProblem, readStandardInput, writeData } from './terminal';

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
  const place: ApplyPlace = { surroundings, repository, tell: printError };
  const { request, switches, ancestorFile, paths } = invocation;

  let exitCode = 0;
  for (const path of paths.length > 0 ? paths : ['-']) {
    request.patchName = path === '-' ? '<stdin>' : path;
    const content = path === '-' ? await readStandardInput() : unlessMissing(() => readFileSync(path));
    const patches = orProblem(() => readPatches(content, place, invocation));
    if (patches instanceof Problem) {
      const message =
        patches instanceof CorruptPatch
          ? patches.describedAt(`${request.patchName}:${patches.line}`)
          : patches.message;
      printProblem(
        { ...patches, message, hints: readsLiterally(surroundings) ? [] : patches.hints },
        'error',
      );
      return 128;
    }
    const outcome =
      !request.checkOnly || switches.check ? await applyPatches(place, patches, request) : 'applied';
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

/** With repairs switched off, input is neither decoded nor diagnosed beyond what git does. */
const readsLiterally = ({ config }: Surroundings): boolean => config.string('patchdesk.repair') === 'never';

function readPatches(
  content: Buffer | undefined,
  { surroundings, repository }: ApplyPlace,
  { request, switches }: Invocation,
): FilePatch[] {
  if (!content)
    throw new Problem('input', `can't open patch '${request.patchName}': No such file or directory`);
  const prefix = repository?.prefix ?? '';
  const text = toByteString(readsLiterally(surroundings) ? content : decodeFile(content, request.patchName));
  const parsed = parsePatch(text, { ...parseOptionsFor(request), prefix, recount: switches.recount });
  if (parsed.length === 0 && !switches.allowEmpty)
    throw new Problem('input', 'No valid patches in input (allow with "--allow-empty")');

  const patches = switches.reverse ? parsed.map(reversePatch).reverse() : parsed;
  // From a subfolder, git leaves alone what is outside it.
  const selected = selectPatches(
    patches.filter(({ newPath }) => newPath.startsWith(prefix)),
    request.pathRules,
  );
  if (request.verbosity === 'verbose') {
    for (const patch of patches)
      if (!selected.includes(patch)) printError(`Skipped patch '${patchName(patch)}'.`);
  }
  return selected;
}
