/** What `merge-tree -z --messages` prints. */
import { type ByteString, splitNul } from '../bytes';
import type { ObjectId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import { type IndexEntry, parseIndexEntry } from './index-file';
import type { GitResult } from './runner';

export interface MergeSides<T> {
  ancestor: T;
  ours: T;
  theirs: T;
}

export interface MergeResult {
  clean: boolean;
  /** With conflict markers in the files that have conflicts. */
  tree: ObjectId;
  stages: IndexEntry[];
  /** git's "Auto-merging" and "CONFLICT" lines. */
  messages: ByteString[];
}

export interface MergeOutput extends MergeResult {
  /** Those that the messages are about. */
  paths: RepoPath[];
}

export const MERGE_TREE = ['merge-tree', '--write-tree', '--messages', '-z'];
export const NO_FOLDER_RENAMES = ['-c', 'merge.directoryRenames=false'];

export const parseMerge = ({ code, stdout }: GitResult): MergeOutput =>
  mergeAt(splitNul(stdout), 0, code === 0).output;

/** With `--stdin`, each merge starts with 1 if it is clean and with 0 if not, and ends with an empty field. */
export function parseMerges(stdout: Buffer): MergeOutput[] {
  const fields = splitNul(stdout);
  const outputs: MergeOutput[] = [];
  for (let index = 0; fields[index] === '0' || fields[index] === '1';) {
    const { output, end } = mergeAt(fields, index + 1, fields[index] === '1');
    outputs.push(output);
    index = end + 1;
  }
  return outputs;
}

function mergeAt(fields: ByteString[], start: number, clean: boolean): { output: MergeOutput; end: number } {
  const output: MergeOutput = { clean, tree: fields[start] ?? '', stages: [], messages: [], paths: [] };
  let index = start + 1;
  for (; fields[index]; index++) output.stages.push(parseIndexEntry(fields[index] ?? ''));
  // Each message is a count, that many paths, a kind and the text.
  for (index++; /^\d+$/.test(fields[index] ?? '');) {
    const count = Number(fields[index]);
    output.paths.push(...fields.slice(index + 1, index + 1 + count));
    index += count + 3;
    output.messages.push((fields[index - 1] ?? '').replace(/\n$/, ''));
  }
  return { output, end: index };
}
