import * as fs from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../bytes';
import { claimName, makeFolder } from '../files';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import type { AttributeTree } from './attribute-tree';
import { Disk } from './disk';
import { asAmMerges, driverFailed, usersDriversFrom } from './merge-drivers';
import { MergeFolder } from './merge-folder';
import { type Sides, relabel } from './merge-labels';
import {
  MERGE_TREE,
  type MergeOutput,
  type MergeResult,
  type MergeSides,
  NO_FOLDER_RENAMES,
  parseMerge,
} from './merge-output';
import type { MergeQueue } from './merge-queue';
import { type ObjectStore, unfetched } from './object-store';
import { resolveCommit } from './refs';
import { workTreePath } from './repository';
import { type Git, type GitResult, gitFailure } from './runner';
import { diffTrees, fileEntryAt } from './trees';

export type { MergeResult, MergeSides };

/** Lets git merge trees that may exist only in memory. It works in a scratch object folder, never the repository's. */
export class Merger {
  private scratch: MergeFolder | undefined;

  /** With `attributes` it merges as `git am` would with `ours` checked out. `queue` then takes what it can. */
  constructor(
    private readonly store: ObjectStore,
    private readonly attributes?: AttributeTree,
    private readonly queue?: MergeQueue,
  ) {}

  async merge(trees: MergeSides<ObjectId>, labels: MergeSides<ByteString>): Promise<MergeResult> {
    const { attributes, queue } = this;
    if (!attributes || !queue) return this.mergeAlone(trees, labels);
    return (
      (await this.mergeQueued(queue, attributes, { trees, labels })) ??
      queue.inTurn(() => this.mergeAlone(trees, labels))
    );
  }

  /** As `git merge` would, by their own history. */
  async mergeCommits(ours: ObjectId, theirs: ObjectId): Promise<MergeResult> {
    const { store, folder } = this;
    const head = await resolveCommit(store.repository, 'HEAD');
    // The operands become the labels of the conflict markers.
    const merged = await this.mergeTree(folder.repository.git, [head === ours ? 'HEAD' : ours, theirs], []);
    await folder.collect(store, merged);
    return merged;
  }

  close(): void {
    this.scratch?.remove();
  }

  private get folder(): MergeFolder {
    return (this.scratch ??= new MergeFolder(this.store.repository));
  }

  private async mergeAlone(
    trees: MergeSides<ObjectId>,
    labels: MergeSides<ByteString>,
  ): Promise<MergeResult> {
    const { store, attributes, folder } = this;
    const { git } = folder.repository;
    const commits = folder.putSides(store, trees);
    const merged = attributes
      ? await this.mergeAsAm(git, attributes, trees, commits)
      : await this.mergeTree(git, [commits.ours, commits.theirs]);
    await folder.collect(store, merged, trees.ours);
    return relabel(store, merged, { trees, commits, labels });
  }

  /** Gives `undefined` where the merge needs a stand-in of its own: for a submodule, or for other attributes. */
  private async mergeQueued(
    queue: MergeQueue,
    attributes: AttributeTree,
    { trees, labels }: Pick<Sides, 'trees' | 'labels'>,
  ): Promise<MergeResult | undefined> {
    const { store } = this;
    const changed = (await diffTrees(store, trees.ancestor, trees.theirs)).map(({ path }) => path);
    for (const path of changed)
      if ((await fileEntryAt(store, trees.ours, path))?.mode === MODE.gitlink) return undefined;
    const merged =
      (await attributes.areAsCheckedOut(trees.ours, changed)) && (await queue.merge(store, trees, changed));
    if (!merged) return undefined;
    const { output, commits } = merged;
    const holds =
      (await attributes.areAsCheckedOut(trees.ours, output.paths)) &&
      !(await attributes.lacksFilesFor(trees.ours, changed, output.paths));
    return holds ? relabel(store, output, { trees, commits, labels, markers: queue.markers }) : undefined;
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

  private async mergeTree(git: Git, operands: string[], settings = NO_FOLDER_RENAMES): Promise<MergeOutput> {
    const { config, fetches } = this.store.repository;
    const args = [...settings, ...MERGE_TREE, ...operands];
    const hasFailed = ({ code, stdout, stderr }: GitResult): boolean =>
      code > 1 || stdout.length === 0 || driverFailed(stderr);
    let result = await git.offline.attempt(args);
    if (hasFailed(result) && config.isPartialClone) {
      if (!fetches) throw unfetched('the files for a three-way merge');
      result = await git.attempt(args);
      this.keepFetchedPacks(this.folder.repository.objectsDir);
    }
    if (hasFailed(result)) throw gitFailure(args, result);
    return parseMerge(result);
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
}
