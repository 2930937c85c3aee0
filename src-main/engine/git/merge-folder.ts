import * as fs from 'node:fs';
import { join } from 'node:path';
import { removeIfPresent } from '../files';
import { type Identity, serializeCommit } from '../objects/commit';
import { decodeLoose, encodeLoose } from '../objects/loose';
import { type GitObject, type ObjectId, hashObject } from '../objects/object';
import { MODE } from '../objects/paths';
import { Rope } from '../objects/rope';
import { Tree } from '../objects/tree';
import type { MergeResult, MergeSides } from './merge-output';
import type { ObjectStore } from './object-store';
import type { Repository } from './repository';
import { withNewObjectsAside } from './scratch';

const NOBODY: Identity = { name: 'patchdesk', email: '', time: { seconds: 1, zone: '+0000' } };

/** A scratch object folder, through which objects that exist only in memory go to git's merge, and its results come back. */
export class MergeFolder {
  /** Its git writes new objects here. */
  readonly repository: Repository;
  private readonly written = new Set<ObjectId>();

  constructor(repository: Repository) {
    this.repository = withNewObjectsAside(repository);
  }

  /** Before 2.40 merge-tree finds the ancestor itself, so both sides become commits with it as their parent. */
  putSides(store: ObjectStore, trees: MergeSides<ObjectId>): MergeSides<ObjectId> {
    for (const object of store.unwritten.values()) this.put(object);
    const ancestor = this.putCommit(trees.ancestor, [], 'ancestor');
    return {
      ancestor,
      ours: this.putCommit(trees.ours, [ancestor], 'ours'),
      theirs: this.putCommit(trees.theirs, [ancestor], 'theirs'),
    };
  }

  /** Adds to `store` what git has made for this result, and nothing of other merges. `ours` spares a look at what is the same. */
  async collect(store: ObjectStore, { tree, stages }: MergeResult, ours?: ObjectId): Promise<void> {
    await this.collectTree(store, tree, ours);
    for (const { id, mode } of stages) if (mode !== MODE.gitlink) this.collectObject(store, id);
  }

  remove(): void {
    removeIfPresent(this.repository.objectsDir);
  }

  private async collectTree(store: ObjectStore, id: ObjectId, ours: ObjectId | undefined): Promise<void> {
    if (id === ours || !this.collectObject(store, id)) return;
    const [tree, known] = [await store.tree(id), ours ? await store.tree(ours) : Tree.empty];
    for (const name of known.namesDifferingFrom(tree)) {
      const [entry, before] = [tree.get(name), known.get(name)];
      if (entry?.mode === MODE.tree)
        await this.collectTree(store, entry.id, before?.mode === MODE.tree ? before.id : undefined);
      else if (entry && entry.mode !== MODE.gitlink) this.collectObject(store, entry.id);
    }
  }

  /** Whether it was new to `store`. What is not here is the repository's. */
  private collectObject(store: ObjectStore, id: ObjectId): boolean {
    if (store.unwritten.has(id) || !fs.existsSync(this.fileOf(id))) return false;
    const { type, content } = decodeLoose(id, fs.readFileSync(this.fileOf(id)));
    this.written.add(store.add(type, content));
    return true;
  }

  private fileOf(id: ObjectId): string {
    return join(this.repository.objectsDir, id.slice(0, 2), id.slice(2));
  }

  private put(object: GitObject): void {
    if (this.written.has(object.id)) return;
    const file = this.fileOf(object.id);
    if (!fs.existsSync(file)) {
      fs.mkdirSync(join(file, '..'), { recursive: true });
      fs.writeFileSync(file, encodeLoose(object));
    }
    this.written.add(object.id);
  }

  private putCommit(tree: ObjectId, parents: ObjectId[], message: string): ObjectId {
    const data = serializeCommit({ tree, parents, author: NOBODY, committer: NOBODY, message });
    const id = hashObject(this.repository.algorithm, 'commit', data);
    this.put({ id, type: 'commit', content: Rope.of(data) });
    return id;
  }
}
