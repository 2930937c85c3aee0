import { type ByteString, firstLine, toText } from '../bytes';
import type { IndexEntry } from '../git/index-file';
import type { ObjectStore } from '../git/object-store';
import { type Head, readHead } from '../git/refs';
import type { PathChange } from '../git/trees';
import type { Checkout } from '../land/checkout';
import { WorkTreeGuard } from '../land/guard';
import type { KeptListener } from '../land/kept';
import { land } from '../land/land';
import type { Commit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import type { Problem } from '../problem';
import type { Committer } from './commit';

/** Commits that are planned on one HEAD, and land together. */
export class Batch {
  /** Where HEAD will be once they have. */
  tip: Head;
  readonly subjects: ByteString[] = [];
  /** The paths that they write. */
  readonly paths = new Set<RepoPath>();
  private readonly guard: WorkTreeGuard;
  private isCheckedOut = false;

  constructor(
    private readonly store: ObjectStore,
    readonly committer: Committer,
    public head: Head,
    private readonly onKept?: KeptListener,
  ) {
    this.tip = head;
    this.guard = new WorkTreeGuard(store, head.tree);
  }

  async obstacleTo(changes: PathChange[]): Promise<Problem | undefined> {
    const obstacle = await this.guard.obstacleTo(changes);
    for (const { path, after } of obstacle ? [] : changes) if (after) this.paths.add(path);
    return obstacle;
  }

  async commit(content: Pick<Commit, 'tree' | 'author' | 'message'>): Promise<void> {
    const commit = await this.committer.commit(this.store, this.tip.commit ? [this.tip.commit] : [], content);
    this.tip = { ref: this.tip.ref, commit, tree: content.tree };
    this.subjects.push(firstLine(content.message));
  }

  /** The user has put the next commit's tree in the index. */
  takeAsCheckedOut(): this {
    this.isCheckedOut = true;
    return this;
  }

  /** For a hook, which must see `tree` in the index and the files ahead of its commit. */
  async checkOutEarly(tree: ObjectId): Promise<void> {
    if (!this.isCheckedOut) await land(this.store, { head: this.head, checkout: this.checkoutOf(tree) });
    this.isCheckedOut = true;
  }

  /** A commit that a hook has made becomes the parent. If it has changed the branch, the landing refuses. */
  async followHead(): Promise<Head> {
    const head = await readHead(this.store.repository);
    if (head.ref === this.head.ref) this.head = this.tip = head;
    return this.head;
  }

  /** A run that is not stored can be undone at once. One that is, moves on to mail `next` if that is given. */
  async land(run: { isStored: boolean; next?: number }): Promise<void> {
    const { head, tip, subjects } = this;
    const earlier = subjects.length > 1 ? ` (the last of ${subjects.length})` : '';
    const remember = tip.commit ? { ref: head.ref, before: head.commit, after: tip.commit } : undefined;
    await land(this.store, {
      head,
      checkout: this.isCheckedOut ? undefined : this.checkoutOf(tip.tree),
      moveBranch: { to: tip.commit },
      reflog: `${process.env.GIT_REFLOG_ACTION || 'am'}: ${toText(subjects.at(-1) ?? '').slice(0, 500)}${earlier}`,
      ...(run.isStored
        ? { bookkeeping: { advanceSession: run.next ? { next: run.next, head: tip.commit } : undefined } }
        : { otherRefs: [{ ref: 'ORIG_HEAD', to: head.commit }], bookkeeping: { remember } }),
    });
  }

  /** Call once the commits have landed. */
  landConflict({ tree, stages }: { tree: ObjectId; stages: IndexEntry[] }): Promise<void> {
    return land(this.store, { head: this.tip, checkout: { ...this.checkoutOf(tree), stages } });
  }

  private checkoutOf(to: ObjectId): Checkout {
    return {
      to,
      disk: this.guard.disk,
      keeping: { occasion: 'Overwritten by a patch', onKept: this.onKept },
    };
  }
}
