import { type ByteString, trimEnd } from '../bytes';
import { unquotePath } from '../objects/quoting';

const TIMESTAMP = /[ \t](?:\d\d)?\d\d-\d\d-\d\d(?: \d\d:\d\d:\d\d(?:\.\d+)?)?(?: [+-]\d\d:?\d\d)?$/;

export const isDevNull = (field: ByteString): boolean => /^\/dev\/null([ \t\r\n]|$)/.test(field);

/** `-p`: drops `count` leading folders. Gives `undefined` if no name is left. */
export function stripFolders(path: ByteString, count: number): ByteString | undefined {
  let start = 0;
  for (let stripped = 0; stripped < count; stripped++) {
    start = path.indexOf('/', start) + 1;
    if (start === 0) return undefined;
  }
  return path.slice(start).replace(/\/{2,}/g, '/') || undefined;
}

/** The name in a git header's field, which runs to the line end or, on `---` and `+++`, to a tab. */
export function gitFieldName(field: ByteString, endsAtTab: boolean): ByteString {
  return unquotePath(field)?.path ?? field.slice(0, field.search(endsAtTab ? /[\t\r\n]|$/ : /[\r\n]|$/));
}

/** The name after `---` or `+++` in a traditional diff, where a timestamp may follow a tab or spaces. */
export function traditionalFieldName(field: ByteString): ByteString {
  const line = field.replace(/\r?\n$/, '');
  const timestamp = line.search(TIMESTAMP);
  // Quotes that end before the name does are part of it.
  const isQuoted = /^([ \t\r\n]|$)/.test(unquotePath(field)?.rest ?? 'no');
  if (isQuoted) return gitFieldName(field, true);
  if (timestamp < 0) return field.slice(0, field.search(/[\t\r\n]|$/));
  const name = line.slice(0, timestamp);
  return line[timestamp] === '\t' ? name : trimEnd(name);
}

/** `diff -N` dates a missing file at the Unix epoch, in the local zone. */
export function isDatedAtEpoch(field: ByteString): boolean {
  const match = /\t(1969-12-31|1970-01-01) (\d\d:\d\d:00)(?:\.0+)? ([+-]\d\d):?(\d\d)\r?\n$/.exec(field);
  return match !== null && Date.parse(`${match[1]}T${match[2]}${match[3]}:${match[4]}`) === 0;
}

/**
 * The path that both halves of a `diff --git` line name. Unquoted names may hold spaces, so the line is
 * split where the halves agree. They differ for a rename, whose later lines name its paths.
 */
export function sharedGitName(names: ByteString, strip: number): ByteString | undefined {
  const line = names.replace(/\r?\n$/, '');
  const stripped = (half: ByteString): ByteString | undefined => {
    const path = unquotePath(half)?.path ?? half;
    return strip <= 1 && path.startsWith('/') ? undefined : stripFolders(path, strip);
  };
  // No file system takes longer paths, and the search is quadratic.
  if (line.length > 40_000) return undefined;
  for (const gap of line.matchAll(/[ \t]/g)) {
    const first = stripped(line.slice(0, gap.index));
    if (first !== undefined && first === stripped(line.slice(gap.index + 1))) return first;
  }
  return undefined;
}
