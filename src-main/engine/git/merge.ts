import * as fs from 'node:fs';
import { join } from 'node:path';
import { type ByteString, splitNul, toBuffer, toByteString } from '../bytes';
import { removeIfPresent } from '../files';
import { type Identity, serializeCommit } from '../objects/commit';
import { decodeLoose, encodeLoose } from '../objects/loose';
import { type GitObject, type ObjectId, hashObject } from '../objects/object';
import { MODE, fileType } from '../objects/paths';
import { Rope } from '../objects/rope';
import { type IndexEntry, parseIndexEntry } from './index-file';
import type { ObjectStore } from './object-store';
import type { Repository } from './repository';
import { gitFailure } from './runner';
import { withNewObjectsAside } from './scratch';
import { type TreeEdits, editTree, fileEntryAt } from './trees';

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

const NOBODY: Identity = { name: 'patchdesk', email: '', time: { seconds: 1, zone: '+0000' } };

/** Lets git merge trees that may exist only in memory. It works in a scratch object folder, never the repository's. */
export class Merger {
  private scratch: Repository | undefined;
  private readonly inFolder = new Set<ObjectId>();

  constructor(
    private readonly repository: Repository,
    private readonly store: ObjectStore,
  ) {}

  async merge(trees: MergeSides<ObjectId>, labels: MergeSides<ByteString>): Promise<MergeResult> {
    const { git, objectsDir: folder } = (this.scratch ??= withNewObjectsAside(this.repository));
    for (const object of this.store.unwritten.values()) this.put(folder, object);
    // Before 2.40 merge-tree finds the ancestor itself, so both sides get it as their parent.
    const ancestor = this.putCommit(folder, trees.ancestor, [], 'ancestor');
    const ours = this.putCommit(folder, trees.ours, [ancestor], 'ours');
    const theirs = this.putCommit(folder, trees.theirs, [ancestor], 'theirs');

    const args = [
      '-c',
      'merge.directoryRenames=false',
      'merge-tree',
      '--write-tree',
      '--messages',
      '-z',
      ours,
      theirs,
    ];
    const result = await git.offline.attempt(args);
    const [tree, ...fields] = splitNul(result.stdout);
    if (!tree || (result.code !== 0 && result.code !== 1)) throw gitFailure(args, result);
    this.collectNewObjects(folder);

    const gap = fields.indexOf('');
    const merged = {
      clean: result.code === 0,
      tree,
      stages: fields.slice(0, gap).map(parseIndexEntry),
      messages: messagesIn(fields.slice(gap + 1)),
    };
    return this.relabel(merged, { ancestor, ours, theirs }, labels);
  }

  close(): void {
    if (this.scratch) removeIfPresent(this.scratch.objectsDir);
  }

  /** git names the sides by their commits, in markers, in messages and in the names of files that it moves aside. */
  private async relabel(
    merged: MergeResult,
    commits: MergeSides<ObjectId>,
    labels: MergeSides<ByteString>,
  ): Promise<MergeResult> {
    const { store } = this;
    const named = (text: ByteString, theirs = labels.theirs): ByteString =>
      text.replaceAll(commits.ours, () => labels.ours).replaceAll(commits.theirs, () => theirs);
    const ancestorMarker = new RegExp(`^(\\|{7,} )${commits.ancestor.slice(0, 4)}[0-9a-f]*`, 'gm');
    const renamed = (path: ByteString): ByteString =>
      named(
        path,
        labels.theirs
          .replace(/[^\w -]/g, '_')
          .slice(0, 60)
          .trim(),
      );

    const edits: TreeEdits = new Map();
    for (const path of new Set(merged.stages.map((stage) => stage.path))) {
      const entry = await fileEntryAt(store, merged.tree, path);
      if (!entry) continue;
      if (fileType(entry.mode) === fileType(MODE.file)) {
        const content = named(toByteString(await store.read(entry.id)));
        entry.id = store.add('blob', toBuffer(content.replace(ancestorMarker, `$1${labels.ancestor}`)));
      }
      edits.set(path, undefined).set(renamed(path), entry);
    }
    return {
      clean: merged.clean,
      tree: edits.size > 0 ? await editTree(store, merged.tree, edits) : merged.tree,
      stages: merged.stages.map((stage) => ({ ...stage, path: renamed(stage.path) })),
      messages: merged.messages.map((message) => named(message)),
    };
  }

  private put(folder: string, object: GitObject): void {
    if (this.inFolder.has(object.id)) return;
    const bucket = join(folder, object.id.slice(0, 2));
    fs.mkdirSync(bucket, { recursive: true });
    fs.writeFileSync(join(bucket, object.id.slice(2)), encodeLoose(object));
    this.inFolder.add(object.id);
  }

  private putCommit(folder: string, tree: ObjectId, parents: ObjectId[], message: string): ObjectId {
    const data = serializeCommit({ tree, parents, author: NOBODY, committer: NOBODY, message });
    const id = hashObject(this.store.algorithm, 'commit', data);
    this.put(folder, { id, type: 'commit', content: Rope.of(data) });
    return id;
  }

  private collectNewObjects(folder: string): void {
    for (const bucket of fs.readdirSync(folder).filter((name) => name.length === 2)) {
      for (const name of fs.readdirSync(join(folder, bucket))) {
        if (this.inFolder.has(bucket + name)) continue;
        const { type, content } = decodeLoose(bucket + name, fs.readFileSync(join(folder, bucket, name)));
        this.inFolder.add(this.store.add(type, content));
      }
    }
  }
}

/** Each record is a count, that many paths, a kind and the message. */
function messagesIn(fields: ByteString[]): ByteString[] {
  const messages: ByteString[] = [];
  for (let index = 0; /^\d+$/.test(fields[index] ?? '');) {
    index += Number(fields[index]) + 3;
    messages.push((fields[index - 1] ?? '').replace(/\n$/, ''));
  }
  return messages;
}
