/** The reports of `apply --stat`, `--numstat` and `--summary`. */
import { counted } from '../../../shared/words';
import type { ByteString } from '../bytes';
import { quotePath } from '../objects/quoting';
import { type FilePatch, changesMode, countChanges, pathsOf } from './model';

const WIDEST_NAME = 50;
const NAME_AND_GRAPH_WIDTH = 70;

const highest = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

export function formatStat(patches: FilePatch[], quoteHighBytes: boolean): ByteString {
  const rows = patches.map((patch) => ({ patch, ...countChanges(patch) }));
  const nameWidth = Math.min(
    highest(pathsOf(patches).map((path) => quotePath(path, quoteHighBytes).length)),
    WIDEST_NAME,
  );
  const mostChanged = highest(rows.map(({ added, removed }) => added + removed));
  const graphWidth = Math.min(mostChanged, NAME_AND_GRAPH_WIDTH - nameWidth);
  const scaled = (count: number): number => mostChanged && Math.round((count * graphWidth) / mostChanged);

  const lines = rows.map(({ patch, added, removed }) => {
    const name = shorten(quotePath(patch.newPath, quoteHighBytes), nameWidth).padEnd(nameWidth);
    const graph = '+'.repeat(scaled(added)).padEnd(scaled(added + removed), '-');
    return ` ${name} |${patch.binary ? '  Bin' : `${String(added + removed).padStart(5)} ${graph}`}\n`;
  });
  const added = rows.reduce((sum, row) => sum + row.added, 0);
  const removed = rows.reduce((sum, row) => sum + row.removed, 0);
  const totals = [`${counted(rows.length, 'file')} changed`];
  if (rows.length > 0 && (added > 0 || removed === 0)) totals.push(`${counted(added, 'insertion')}(+)`);
  if (rows.length > 0 && (removed > 0 || added === 0)) totals.push(`${counted(removed, 'deletion')}(-)`);
  return `${lines.join('')} ${totals.join(', ')}\n`;
}

function shorten(name: ByteString, width: number): ByteString {
  if (name.length <= width) return name;
  const tail = name.slice(3 - width);
  return `...${tail.slice(Math.max(tail.indexOf('/'), 0))}`;
}

export function formatNumstat(
  patches: FilePatch[],
  quoteHighBytes: boolean,
  nulTerminated: boolean,
): ByteString {
  const lines = patches.map((patch) => {
    const { added, removed } = countChanges(patch);
    const name = nulTerminated ? `${patch.newPath}\0` : `${quotePath(patch.newPath, quoteHighBytes)}\n`;
    return `${patch.binary ? '-\t-' : `${added}\t${removed}`}\t${name}`;
  });
  return lines.join('');
}

export function formatSummary(patches: FilePatch[]): ByteString {
  return patches
    .flatMap(summaryLines)
    .map((line) => ` ${line}\n`)
    .join('');
}

function summaryLines(patch: FilePatch): ByteString[] {
  const { kind, oldPath, newPath, oldMode, newMode, score } = patch;
  if (kind === 'create' || kind === 'delete') {
    const mode = kind === 'create' ? newMode : oldMode;
    return [`${kind} ${mode ? `mode ${mode.toString(8)} ` : ''}${newPath}`];
  }
  const modeChange = changesMode(patch)
    ? [`mode change ${oldMode?.toString(8)} => ${newMode?.toString(8)}`]
    : [];
  if (kind === 'rename' || kind === 'copy')
    return [`${kind} ${describeMove(oldPath, newPath)} (${score ?? 0}%)`, ...modeChange];
  return score
    ? [`rewrite ${newPath} (${score}%)`, ...modeChange]
    : modeChange.map((line) => `${line} ${newPath}`);
}

function describeMove(from: ByteString, to: ByteString): ByteString {
  let shared = 0;
  for (let end; (end = from.indexOf('/', shared) + 1) > 0 && to.startsWith(from.slice(0, end));) shared = end;
  return shared
    ? `${from.slice(0, shared)}{${from.slice(shared)} => ${to.slice(shared)}}`
    : `${from} => ${to}`;
}
