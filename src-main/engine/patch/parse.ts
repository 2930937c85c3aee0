import { type ByteString, toText } from '../bytes';
import type { RepoPath } from '../objects/paths';
import { Problem } from '../problem';
import { readBinary } from './binary';
import { LineCursor } from './cursor';
import { readGitHeader } from './git-header';
import { HUNK_HEADER, readHunk } from './hunks';
import { type FilePatch, changesMode } from './model';
import { isDatedAtEpoch, isDevNull, stripFolders, traditionalFieldName } from './names';

export interface ParseOptions {
  /** `-p`. Without it, 1, unless a traditional diff's names suggest otherwise. */
  strip?: number;
  /** `--directory`, with its final slash. */
  root?: RepoPath;
  /** The current folder below the top of the work tree, which traditional diffs are relative to. */
  prefix?: RepoPath;
  recount?: boolean;
}

/** Finds each file's patch in `text`, passing over the prose around them. */
export function parsePatch(text: ByteString, options: ParseOptions = {}): FilePatch[] {
  const cursor = new LineCursor(text);
  const { root = '', prefix = '', recount = false } = options;
  let { strip } = options;
  const patches: FilePatch[] = [];

  while (!cursor.atEnd) {
    let patch: FilePatch | undefined;
    let folder = root;
    const start = cursor.offset;
    if (cursor.line.startsWith('diff --git ')) {
      patch = readGitHeader(cursor, strip ?? 1);
    } else if (atTraditionalHeader(cursor)) {
      strip ??= guessStrip([cursor.line, cursor.peek(1)], prefix);
      patch = readTraditionalHeader(cursor, strip ?? 1);
      folder = prefix + root;
    } else if (HUNK_HEADER.test(cursor.line)) {
      throw cursor.corruptLine('patch fragment without header', [
        'The hunk before it may be longer than its "@@" line says.',
      ]);
    } else {
      cursor.take();
    }
    if (!patch) continue;
    patch.oldPath = folder + patch.oldPath;
    patch.newPath = folder + patch.newPath;
    readChanges(cursor, patch, recount);
    patch.header = text.slice(
      start,
      cursor.offset - patch.hunks.reduce((sum, hunk) => sum + hunk.source.length, 0),
    );
    patches.push(patch);
  }
  return patches;
}

function atTraditionalHeader(cursor: LineCursor): boolean {
  return (
    cursor.line.startsWith('--- ') && cursor.peek(1).startsWith('+++ ') && cursor.peek(2).startsWith('@@ -')
  );
}

/** A bare name needs no stripping; a name that spells out the current folder needs that stripped. */
function guessStrip(headerLines: ByteString[], prefix: RepoPath): number | undefined {
  const [first, second] = headerLines.map((line) => {
    const field = line.slice(4);
    if (isDevNull(field)) return undefined;
    const name = traditionalFieldName(field);
    if (!name.includes('/')) return 0;
    const depth = prefix.split('/').length - 1;
    if (prefix && name.startsWith(prefix)) return depth;
    return prefix && stripFolders(name, 1)?.startsWith(prefix) ? depth + 1 : undefined;
  });
  return (first ?? second) === second ? second : undefined;
}

function readTraditionalHeader(cursor: LineCursor, strip: number): FilePatch {
  const [oldField, newField] = [cursor.line.slice(4), cursor.peek(1).slice(4)];
  const [oldName, newName] = [oldField, newField].map((field) =>
    isDevNull(field) ? undefined : stripFolders(traditionalFieldName(field), strip),
  );
  // Of "file" and "file.new", the shorter is meant.
  const path = oldName !== undefined && newName?.startsWith(oldName) ? oldName : (newName ?? oldName);
  if (path === undefined) throw cursor.corrupt('unable to find filename in patch');
  cursor.take();
  cursor.take();

  let kind: FilePatch['kind'] = 'unstated';
  if (isDevNull(oldField)) kind = 'create';
  else if (isDevNull(newField)) kind = 'delete';
  else if (isDatedAtEpoch(oldField)) kind = 'create';
  else if (isDatedAtEpoch(newField)) kind = 'delete';
  return { kind, oldPath: path, newPath: path, header: '', hunks: [] };
}

function readChanges(cursor: LineCursor, patch: FilePatch, recount: boolean): void {
  while (cursor.line.startsWith('@@ -')) patch.hunks.push(readHunk(cursor, patch.newPath, recount));
  if (patch.hunks.length === 0) {
    patch.binary = readBinary(cursor);
    if (!patch.binary && patch.kind === 'modify' && !changesMode(patch)) {
      throw cursor.corrupt(
        'patch with only garbage',
        `${toText(patch.newPath)}: no hunk follows the file's header.`,
      );
    }
  }

  const hasOldLines = patch.hunks.some((hunk) => hunk.oldCount > 0);
  if (patch.kind === 'unstated' && (hasOldLines || patch.hunks.length > 1)) patch.kind = 'modify';
  if (patch.kind === 'create' && hasOldLines) {
    throw new Problem('corrupt-patch', `new file ${toText(patch.newPath)} depends on old contents`);
  }
  if (patch.kind === 'delete' && patch.hunks.some((hunk) => hunk.newCount > 0)) {
    throw new Problem('corrupt-patch', `deleted file ${toText(patch.oldPath)} still has contents`);
  }
}
