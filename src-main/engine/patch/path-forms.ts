/** What a file's header says of its paths, in the spellings of git, diff, quilt, svn and cvs. */
import type { ByteString } from '../bytes';
import { quotePath } from '../objects/quoting';
import type { FilePatch } from './model';
import { isDevNull, sharedGitName, stripFolders, traditionalFieldName } from './names';
import type { OutlinedFile } from './outline';

export interface PathForm {
  /** With `/dev/null` for a side that does not exist, which is all that git understands. */
  header: ByteString;
  isGit: boolean;
  /** The names on its sides, without `/dev/null`. For git's header, only if they have no prefix. */
  names: ByteString[];
  /** How many leading folders its form says are no part of the path. */
  strip?: number;
}

// svn translates its words.
const ABSENT =
  /[ \t]\((?:nonexistent|revision 0|nicht existent|inexistant|inexistente|non esistente|\xe4\xb8\x8d\xe5\xad\x98\xe5\x9c\xa8(?:\xe7\x9a\x84)?|\xe5\xad\x98\xe5\x9c\xa8\xe3\x81\x97\xe3\x81\xbe\xe3\x81\x9b\xe3\x82\x93)\)|[ \t](?:(?:Thu )?Jan +0?1 \d\d:\d\d:00 1970|(?:Wed )?Dec 31 \d\d:\d\d:00 1969|0?1 Jan 1970 00:00:00|(?:1970-01-01|1969-12-31) \d\d:\d\d:00(?:\.0+)?(?! ?[+.\d-]))/i;
const SVN_REVISION = /(?:\t| {2,}| (?=\((?:revision|working copy|nonexistent)))\([^()\n]{1,60}\)\r?\n$/;

export function formOf(file: OutlinedFile): PathForm {
  return file.header[0]?.startsWith('diff --git ') ? gitForm(file.header) : traditionalForm(file);
}

function gitForm(lines: ByteString[]): PathForm {
  const names = (lines[0] ?? '').slice('diff --git '.length).replace(/\r?\n$/, '');
  const moved = lines.flatMap((line) => /^(?:copy|rename) (?:from|to) ([^\r\n]*)/.exec(line)?.[1] ?? []);
  const shared = sharedGitName(names, 0);
  const bare = moved.length > 0 ? (names === moved.join(' ') ? moved : []) : shared ? [shared] : [];
  return { header: lines.join(''), isGit: true, names: bare, strip: bare.length > 0 ? 0 : 1 };
}

function traditionalForm({ above, header, hunks }: OutlinedFile): PathForm {
  const indexed = [...above.matchAll(/^Index: ([^\r\n]*)/gm)].at(-1)?.[1];
  const isCvs = indexed !== undefined && /^(?:RCS file: |diff -N )/m.test(above);
  const isSvn = indexed !== undefined && header.some((line) => SVN_REVISION.test(line));
  const sides = header.map((line, index) => {
    const field = line.slice(4);
    if (isDevNull(field)) return { line };
    const given = traditionalFieldName(isSvn ? field.replace(SVN_REVISION, '\n') : field);
    // An old cvs gives the folder only on the Index line.
    const name = isCvs && indexed.endsWith(`/${given}`) ? indexed : given;
    const isEmpty = hunks.every(({ stated }) => stated?.count[index === 0 ? 'old' : 'new'] === 0);
    if (isEmpty && ABSENT.test(field)) return { name, line: `${line.slice(0, 4)}/dev/null\n` };
    return { name, line: name === traditionalFieldName(field) ? line : `${line.slice(0, 4)}${name}\t\n` };
  });
  const names = sides.flatMap(({ name }) => name ?? []);
  const isFromTop = (isSvn || isCvs) && names.includes(indexed);
  return {
    header: sides.map(({ line }) => line).join(''),
    isGit: false,
    names,
    strip: isFromTop ? 0 : differingFolders(names),
  };
}

/** Two copies of a tree were compared: "old/src/a.c" with "new/src/a.c". */
function differingFolders(names: ByteString[]): number | undefined {
  const [first = [], second = []] = names.map((name) => name.split('/'));
  if (first.length !== second.length) return undefined;
  return first.slice(0, -1).findLastIndex((folder, index) => folder !== second[index]) + 1 || undefined;
}

/** The same header, line for line, with the `a/` and `b/` that git expects before the paths of `file`. */
export function withUsualPrefixes(header: ByteString[], { kind, oldPath, newPath }: FilePatch): ByteString[] {
  const [from, to] = [quotePath(`a/${oldPath}`), quotePath(`b/${newPath}`)];
  const side = (name: ByteString, isAbsent: boolean): ByteString =>
    isAbsent ? '/dev/null' : name + (name.includes(' ') ? '\t' : '');
  return header.map((line) => {
    const [, field = '', end = ''] =
      /^(diff --git|---|\+\+\+|(?:copy|rename) (?:from|to)) [^\r\n]*(\r?\n)/.exec(line) ?? [];
    if (!field) return line;
    if (field === 'diff --git') return `${field} ${from} ${to}${end}`;
    if (field === '---') return `${field} ${side(from, kind === 'create')}${end}`;
    if (field === '+++') return `${field} ${side(to, kind === 'delete')}${end}`;
    return `${field} ${quotePath(field.endsWith('from') ? oldPath : newPath)}${end}`;
  });
}

export const hasUsualPrefixes = ({ isGit, names, strip }: PathForm): boolean =>
  isGit ? strip === 1 : strip !== 0 && names.every((name) => /^[ab]\//.test(name) && stripFolders(name, 1));
