/** Works out `-p` once for a whole patch, from its form and the tree. git assumes 1, file by file. */
import { type ByteString, toText } from '../bytes';
import type { RepoPath } from '../objects/paths';
import { Problem } from '../problem';
import type { FilePatch } from './model';
import { type OutlinedFile, fileOfHeader, outlineOf } from './outline';
import type { ParseOptions } from './parse';
import { type PathForm, formOf, hasUsualPrefixes, withUsualPrefixes } from './path-forms';
import { whyUnsafe } from './path-safety';

/** What a patch is to be applied to. */
export interface Surface {
  has(path: RepoPath, kind: 'file' | 'folder'): Promise<boolean>;
  /** Is given a patch with `a/` and `b/`. */
  takes(patch: ByteString): Promise<boolean>;
  /** The patch is to be taken back, so the files that it adds are there. */
  isReversed?: boolean;
}

export interface Prefixed {
  patch: ByteString;
  /** Set if its headers were written anew, with `a/` and `b/`. */
  strip?: number;
}

const MOST_FOLDERS = 16;

/** Saves the usual patch a closer look. A path that starts with "a/" may be one without a prefix. */
export const isUsualGitDiff = (files: FilePatch[]): boolean =>
  files.length > 0 &&
  files.every(
    ({ header, oldPath, newPath }) =>
      header.startsWith(`diff --git a/${oldPath} b/${newPath}\n`) && !oldPath.startsWith('a/'),
  );

class Headers {
  readonly forms: PathForm[];
  private readonly lines: ByteString[];
  private readonly files: OutlinedFile[];

  constructor(patch: ByteString) {
    ({ lines: this.lines, files: this.files } = outlineOf(patch));
    this.forms = this.files.map(formOf);
  }

  /** `undefined` if a path has too few folders. */
  filesAt(strip: number, options: ParseOptions = {}): FilePatch[] | undefined {
    const files = this.forms.flatMap(({ header }) => fileOfHeader(header, { ...options, strip }) ?? []);
    return files.length === this.forms.length ? files : undefined;
  }

  /** The paths that must be there before the patch. */
  needed(files: FilePatch[], isReversed = false): RepoPath[] {
    const isNew = ({ kind }: FilePatch, index: number): boolean =>
      isReversed
        ? kind === 'delete'
        : kind === 'create' || (kind === 'unstated' && this.files[index]?.hunks[0]?.stated?.count.old === 0);
    const made = new Set(files.filter(isNew).map(({ newPath }) => newPath));
    return files.map((file) => (isReversed ? file.newPath : file.oldPath)).filter((path) => !made.has(path));
  }

  /** `stripOf` gives nothing for a header whose paths are to stay. */
  written(stripOf: (form: PathForm) => number | undefined): ByteString {
    const lines = [...this.lines];
    for (const [index, form] of this.forms.entries()) {
      const strip = stripOf(form);
      const file = strip === undefined ? undefined : fileOfHeader(form.header, { strip });
      const header = form.header.split(/(?<=\n)/);
      const at = this.files[index]?.at ?? 0;
      for (const [offset, line] of (file ? withUsualPrefixes(header, file) : header).entries())
        lines[at + offset] = line;
    }
    return lines.join('');
  }
}

/** For a level that is known, as from a quilt series. Without one, a patch whose form says none has quilt's 1. */
export function withStrip(patch: ByteString, strip: number | undefined): ByteString {
  return new Headers(patch).written((form) => {
    const level = strip ?? (form.strip === 0 ? undefined : 1);
    return level === 1 && hasUsualPrefixes(form) ? undefined : level;
  });
}

/** Throws where two levels fit. A level in `options` is left to the parser. */
export async function withWorkedOutStrip(
  patch: ByteString,
  options: ParseOptions,
  surface: Surface,
): Promise<Prefixed> {
  const headers = new Headers(patch);
  const { forms } = headers;
  const asItIs = { patch: headers.written(() => undefined) };
  if (options.strip !== undefined || forms.length === 0) return asItIs;
  const stated = [...new Set(forms.flatMap(({ strip }) => strip ?? []))];
  // Diffs of two programs were put together.
  if (stated.length > 1)
    return { patch: headers.written(({ strip = 1 }) => strip), strip: Math.min(...stated) };

  const strip = await chooseLevel(headers, stated[0], options, surface);
  const isAsGit = forms.every(({ isGit, names }) =>
    strip === 0 ? !isGit && !names.join('').includes('/') : strip === 1,
  );
  return strip === undefined || isAsGit ? asItIs : { patch: headers.written(() => strip), strip };
}

async function chooseLevel(
  headers: Headers,
  stated: number | undefined,
  options: ParseOptions,
  surface: Surface,
): Promise<number | undefined> {
  const { forms } = headers;
  const isUsual = forms.every(hasUsualPrefixes);
  if (stated === 1 && (isUsual || forms.some(({ isGit }) => isGit))) return stated;
  const levels: { strip: number; needed: number; found: number }[] = [];
  // git and svn name a file from the top. Only a prefix that is the same on both sides may hide in that.
  for (let strip = 0; strip <= (stated === 0 || isUsual ? 1 : MOST_FOLDERS); strip++) {
    const files = headers.filesAt(strip, options);
    if (!files) break;
    const needed = headers.needed(files, surface.isReversed);
    let found = 0;
    for (const path of needed) if (!whyUnsafe(path, false) && (await surface.has(path, 'file'))) found++;
    levels.push({ strip, needed: needed.length, found });
  }
  if (levels.length <= 1) return levels[0]?.strip;
  const expected = stated ?? (isUsual ? 1 : undefined);
  if (levels.every(({ needed }) => needed === 0))
    return expected ?? levelForNewFiles(headers, options, surface);

  const most = Math.max(...levels.map(({ found }) => found));
  const best = levels.filter(({ found }) => found === most).map(({ strip }) => strip);
  if (most === 0 || (expected !== undefined && best.includes(expected))) return expected;
  if (best.length === 1 && expected === undefined) return best[0];
  const fitting: number[] = [];
  for (const strip of best) if (await surface.takes(headers.written(() => strip))) fitting.push(strip);
  if (fitting.length === 1) return fitting[0];
  if (fitting.length === 0 && expected !== undefined) return expected;
  throw ambiguity(headers, fitting.length > 0 ? fitting : best, options);
}

/** A new file is most likely in a folder that is there. */
async function levelForNewFiles(
  headers: Headers,
  { prefix = '', root = '' }: ParseOptions,
  surface: Surface,
): Promise<number | undefined> {
  const names = headers.forms.flatMap((form) => form.names);
  if (names.some((name) => whyUnsafe(name, false) || (prefix && name.startsWith(prefix)))) return undefined;
  const fitting: number[] = [];
  for (const strip of [0, 1]) {
    const folders = new Set(
      headers.filesAt(strip)?.flatMap(({ newPath }) => /^[^/]+(?=\/)/.exec(newPath) ?? []),
    );
    const found = await Promise.all(
      [...folders].map((folder) => surface.has(prefix + root + folder, 'folder')),
    );
    if (found.includes(true)) fitting.push(strip);
  }
  if (fitting.length === 1) return fitting[0];
  throw ambiguity(headers, [0, 1], { prefix, root });
}

function ambiguity(headers: Headers, levels: number[], options: ParseOptions): Problem {
  const readings = levels.map(
    (strip) => `${toText(headers.filesAt(strip, options)?.[0]?.newPath ?? '')} (-p${strip})`,
  );
  return new Problem(
    'input',
    `the diff does not say where its paths start: it may mean ${readings.join(' or ')}`,
    [
      {
        terminal: `Choose with ${levels.map((strip) => `-p${strip}`).join(' or ')}.`,
        window: `Set “Leading folders to remove” to ${levels.join(' or ')} under Options.`,
      },
    ],
  );
}

/** What is to be reported. An old svn writes the removal of a file just as it writes emptying it. */
export function notesOnPaths(strip: number | undefined, files: FilePatch[]): string[] {
  const emptied = files.filter(
    ({ kind, header, hunks: [first] }) =>
      kind === 'modify' && !header.startsWith('diff --git ') && first?.newStart === 0 && first.newCount === 0,
  );
  return [
    ...(strip === undefined ? [] : [describeStrip(strip)]),
    ...emptied.map(
      ({ newPath }) => `The diff empties ${toText(newPath)}, but does not say to remove it, so it stays.`,
    ),
  ];
}

const describeStrip = (strip: number): string =>
  strip === 0
    ? 'The paths in the diff start at the top of the repository, so it was read as with -p0.'
    : `The paths in the diff have leading folders that the repository lacks, so it was read as with -p${strip}.`;
