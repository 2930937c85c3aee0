import * as fs from 'node:fs';
import { join } from 'node:path';
import { type ByteString, splitNul } from '../bytes';
import { claimName, makeFolder, removeIfPresent } from '../files';
import { type Identity, serializeCommit } from '../objects/commit';
import { decodeLoose, encodeLoose } from '../objects/loose';
import { type GitObject, type ObjectId, hashObject } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import { Rope } from '../objects/rope';
import type { AttributeTree } from './attribute-tree';
import { Disk } from './disk';
import { type IndexEntry, parseIndexEntry } from './index-file';
import { asAmMerges, driverFailed, usersDriversFrom } from './merge-drivers';
import { relabel } from './merge-labels';
import { type ObjectStore, unfetched } from './object-store';
import { resolveCommit } from './refs';
import { type Repository, workTreePath } from './repository';
import { type Git, type GitResult, gitFailure } from './runner';
import { withNewObjectsAside } from './scratch';
import { diffTrees, fileEntryAt } from './trees';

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

interface MergeOutput extends MergeResult {
  /** Those that the messages are about. */
  paths: RepoPath[];
}

const NOBODY: Identity = { name: 'patchdesk', email: '', time: { seconds: 1, zone: '+0000' } };

/** Lets git merge trees that may exist only in memory. It works in a scratch object folder, never the repository's. */
export class Merger {
  private scratch: Repository | undefined;
  private readonly inFolder = new Set<ObjectId>();

  /** With `attributes` it merges as `git am` would with `ours` checked out. */
  constructor(
    private readonly store: ObjectStore,
    private readonly attributes?: AttributeTree,
  ) {}

  async merge(trees: MergeSides<ObjectId>, labels: MergeSides<ByteString>): Promise<MergeResult> {
    const { store, attributes } = this;
    const { git, objectsDir: folder } = this.objectsAside();
    this.dropForgotten(folder);
    for (const object of store.unwritten.values()) this.put(folder, object);
    // Before 2.40 merge-tree finds the ancestor itself, so both sides get it as their parent.
    const ancestor = this.putCommit(folder, trees.ancestor, [], 'ancestor');
    const ours = this.putCommit(folder, trees.ours, [ancestor], 'ours');
    const theirs = this.putCommit(folder, trees.theirs, [ancestor], 'theirs');
    const commits = { ancestor, ours, theirs };

    const merged = attributes
      ? await this.mergeAsAm(git, attributes, trees, commits)
      : await this.mergeTree(git, [ours, theirs]);
    return relabel(store, merged, { trees, commits, labels });
  }

  /** As `git merge` would, by their own history. */
  async mergeCommits(ours: ObjectId, theirs: ObjectId): Promise<MergeResult> {
    const head = await resolveCommit(this.store.repository, 'HEAD');
    // The operands become the labels of the conflict markers.
    return this.mergeTree(this.objectsAside().git, [head === ours ? 'HEAD' : ours, theirs], []);
  }

  close(): void {
    if (this.scratch) removeIfPresent(this.scratch.objectsDir);
  }

  private objectsAside(): Repository {
    return (this.scratch ??= withNewObjectsAside(this.store.repository));
  }

  /** It runs in a stand-in for the work tree, where the drivers' files are nobody's business. */
  private async mergeAsAm(
    git: Git,
    attributes: AttributeTree,
    trees: MergeSides<ObjectId>,
    { ancestor, ours, theirs }: MergeSides<ObjectId>,
  ): Promise<MergeOutput> {
    const { store } = this;
    const { settings, flags } = asAmMerges(store.repository, [ours, ancestor, theirs]);
    const mergeWithAttributesOf = async (paths: RepoPath[]): Promise<MergeOutput> => {
      const standIn = await attributes.standIn(git, trees.ours, paths);
      await this.linkSubmodules(standIn.cwd, trees.ours, paths);
      const drivers = { ...settings, ...usersDriversFrom(standIn.cwd, store.repository) };
      return this.mergeTree(standIn.configured(drivers), [...flags, ours, theirs]);
    };
    const changed = (await diffTrees(store, trees.ancestor, trees.theirs)).map(({ path }) => path);
    const merged = await mergeWithAttributesOf(changed);
    // The branch may have moved a file to where other attributes hold.
    return (await attributes.lacksFilesFor(trees.ours, changed, merged.paths))
      ? mergeWithAttributesOf([...changed, ...merged.paths])
      : merged;
  }

  /** git looks into a submodule's checkout to see whether one side's commit follows the other's (plan/three-way.test.ts). */
  private async linkSubmodules(standIn: string, tree: ObjectId, paths: RepoPath[]): Promise<void> {
    const { repository } = this.store;
    const disk = new Disk(repository);
    for (const path of paths) {
      const isSubmodule = (await fileEntryAt(this.store, tree, path))?.mode === MODE.gitlink;
      if (!isSubmodule || disk.at(path).kind !== 'folder') continue;
      fs.mkdirSync(workTreePath(standIn, foldersAbove(path).at(-1) ?? ''), { recursive: true });
      fs.symlinkSync(workTreePath(repository.root, path), workTreePath(standIn, path), 'junction');
    }
  }

  private async mergeTree(
    git: Git,
    operands: string[],
    settings = ['-c', 'merge.directoryRenames=false'],
  ): Promise<MergeOutput> {
    const { config, fetches } = this.store.repository;
    const folder = this.objectsAside().objectsDir;
    const args = [...settings, 'merge-tree', '--write-tree', '--messages', '-z', ...operands];
    const hasFailed = ({ code, stdout, stderr }: GitResult): boolean =>
      code > 1 || stdout.length === 0 || driverFailed(stderr);
    let result = await git.offline.attempt(args);
    if (hasFailed(result) && config.isPartialClone) {
      if (!fetches) throw unfetched('the files for a three-way merge');
      result = await git.attempt(args);
      this.keepFetchedPacks(folder);
    }
    if (hasFailed(result)) throw gitFailure(args, result);
    this.collectNewObjects(folder);

    const [tree = '', ...fields] = splitNul(result.stdout);
    const gap = fields.indexOf('');
    return {
      clean: result.code === 0,
      tree,
      stages: fields.slice(0, gap).map(parseIndexEntry),
      ...messagesIn(fields.slice(gap + 1)),
    };
  }

  /** What git has fetched for a merge belongs to the repository. A pack counts once its index is there. */
  private keepFetchedPacks(folder: string): void {
    const { objectsDir, share } = this.store.repository;
    const [from, to] = [join(folder, 'pack'), join(objectsDir, 'pack')];
    const names = fs.readdirSync(from).filter((name) => name.startsWith('pack-'));
    makeFolder(to, share);
    for (const name of names.sort((a, b) => Number(a.endsWith('.idx')) - Number(b.endsWith('.idx'))))
      claimName(join(from, name), join(to, name));
  }

  /** git does not write an object that is there, so a result that the store has forgotten would never be collected again. */
  private dropForgotten(folder: string): void {
    for (const id of this.inFolder) {
      if (this.store.unwritten.has(id)) continue;
      removeIfPresent(join(folder, id.slice(0, 2), id.slice(2)));
      this.inFolder.delete(id);
    }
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
function messagesIn(fields: ByteString[]): Pick<MergeOutput, 'messages' | 'paths'> {
  const messages: ByteString[] = [];
  const paths: RepoPath[] = [];
  for (let index = 0; /^\d+$/.test(fields[index] ?? '');) {
    const count = Number(fields[index]);
    paths.push(...fields.slice(index + 1, index + 1 + count));
    index += count + 3;
    messages.push((fields[index - 1] ?? '').replace(/\n$/, ''));
  }
  return { messages, paths };
}
