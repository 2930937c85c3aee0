import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { type ObjectId, hashObject } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import { AttributeTree } from './attribute-tree';
import { asAmMerges, driverFailed, usersDriversFrom } from './merge-drivers';
import { MergeFolder } from './merge-folder';
import {
  MERGE_TREE,
  type MergeOutput,
  type MergeSides,
  NO_FOLDER_RENAMES,
  parseMerges,
} from './merge-output';
import type { ObjectStore } from './object-store';
import type { Repository } from './repository';

interface Request {
  store: ObjectStore;
  trees: MergeSides<ObjectId>;
  paths: RepoPath[];
  answer: (merged: QueuedMerge | undefined) => void;
}

export interface QueuedMerge {
  output: MergeOutput;
  commits: MergeSides<ObjectId>;
}

/** `merge-tree --stdin` came with 2.39. A partial clone must learn of each merge what it lacks. */
export const canQueueMerges = ({ version, config }: Repository): boolean =>
  version.atLeast('2.39') && !config.isPartialClone;

/**
 * Merges for many plans, under the attributes that are checked out. Those that come up while git is at work go to its
 * next process together: not every release answers a line before its input has ended.
 */
export class MergeQueue {
  /** What the conflict markers call the sides, since one driver serves all merges. */
  readonly markers: MergeSides<string>;
  private readonly attributes: AttributeTree;
  private folder: MergeFolder | undefined;
  private waiting: Request[] = [];
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: ObjectStore,
    private readonly checkedOut: ObjectId,
  ) {
    this.attributes = new AttributeTree(store);
    this.attributes.checkedOut = checkedOut;
    const marker = (side: string): string => hashObject(store.algorithm, 'commit', Buffer.from(side));
    this.markers = { ancestor: marker('ancestor'), ours: marker('ours'), theirs: marker('theirs') };
  }

  /** `paths` are those that their side changes. After any failure it gives `undefined`: a merge alone then tells why. */
  merge(
    store: ObjectStore,
    trees: MergeSides<ObjectId>,
    paths: RepoPath[],
  ): Promise<QueuedMerge | undefined> {
    return new Promise((answer) => {
      if (this.waiting.push({ store, trees, paths, answer }) === 1) void this.inTurn(() => this.answerAll());
    });
  }

  /** One merging process runs at a time. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const working = this.last.then(work);
    this.last = working.catch(() => undefined);
    return working;
  }

  close(): void {
    this.folder?.remove();
    this.attributes.close();
  }

  private async answerAll(): Promise<void> {
    await yieldToEvents();
    const requests = this.waiting.splice(0);
    const merges = await this.mergeAll(requests).catch(() => []);
    requests.forEach(({ answer }, index) => answer(merges[index]));
  }

  private async mergeAll(requests: Request[]): Promise<QueuedMerge[]> {
    const { repository } = this.store;
    const { ours, ancestor, theirs } = this.markers;
    const folder = (this.folder ??= new MergeFolder(repository));
    const sides = requests.map(({ store, trees }) => folder.putSides(store, trees));
    const paths = requests.flatMap((request) => request.paths);
    const standIn = await this.attributes.standIn(folder.repository.git, this.checkedOut, paths);
    const { settings, flags } = asAmMerges(repository, [ours, ancestor, theirs]);
    const { code, stdout, stderr } = await standIn.offline
      .configured({ ...settings, ...usersDriversFrom(standIn.cwd, repository) })
      .attempt([...NO_FOLDER_RENAMES, ...MERGE_TREE, ...flags, '--stdin'], {
        input: sides.map((commits) => `${commits.ours} ${commits.theirs}\n`).join(''),
      });
    const outputs = parseMerges(stdout);
    if (code !== 0 || driverFailed(stderr) || outputs.length !== requests.length) return [];

    const merges: QueuedMerge[] = [];
    for (const [index, { store, trees }] of requests.entries()) {
      const [output, commits] = [outputs[index], sides[index]];
      if (!output || !commits) break;
      await folder.collect(store, output, trees.ours);
      merges.push({ output, commits });
    }
    return merges;
  }
}
