import {
  type GitObject,
  type HashAlgorithm,
  type ObjectId,
  type ObjectType,
  emptyTreeId,
  hashObject,
} from '../objects/object';
import { PackBuilder } from '../objects/pack';
import { Rope } from '../objects/rope';
import { Tree } from '../objects/tree';
import { Problem } from '../problem';
import { ObjectReader } from './object-reader';
import type { Repository } from './repository';
import { gitComplaint } from './runner';

// Below this many objects git, too, unpacks what it receives.
const UNPACK_LIMIT = 100;

export const unfetched = (what: string): Problem =>
  new Problem('unfetched', `this partial clone has not fetched ${what} yet`, [
    {
      terminal: 'Applying fetches what the patches need, and so does "patchdesk inspect --fetch".',
      window: 'Applying fetches what the patches need. Fetch it now to see how they will fare.',
    },
  ]);

/** The repository's objects, and on top of them new ones that stay in memory until `flush`. */
export class ObjectStore {
  readonly algorithm: HashAlgorithm;
  readonly unwritten = new Map<ObjectId, GitObject>();
  private readonly reader: ObjectReader;
  private readonly fetched: Map<ObjectId, Promise<GitObject | undefined>>;
  private readonly trees = new Map<ObjectId, Tree>();
  private readonly blobsByPrefix = new Map<string, Promise<GitObject | undefined>>();
  private pack: PackBuilder | undefined;

  /** A short-lived store may read through a `parent`. It sees none of that one's new objects, and is never flushed. */
  constructor(
    readonly repository: Repository,
    private readonly parent?: ObjectStore,
  ) {
    this.algorithm = repository.algorithm;
    // In a partial clone, merely asking for a blob would download it.
    this.reader = parent?.reader ?? new ObjectReader(repository.git.offline);
    this.fetched = parent?.fetched ?? new Map<ObjectId, Promise<GitObject | undefined>>();
    this.trees.set(emptyTreeId(this.algorithm), Tree.empty);
  }

  async find(id: ObjectId): Promise<GitObject | undefined> {
    const known = this.unwritten.get(id) ?? this.fetched.get(id);
    if (known) return known;
    const fetching = this.reader.read(id);
    this.fetched.set(id, fetching);
    return fetching;
  }

  async read(id: ObjectId): Promise<Buffer> {
    return (await this.contentOf(id)).whole();
  }

  async contentOf(id: ObjectId): Promise<Rope> {
    return ((await this.find(id)) ?? (await this.fetch(id))).content;
  }

  /** For an object that is needed and is not here. Only a partial clone can still get it. */
  async fetch(id: ObjectId): Promise<GitObject> {
    const { git, config, fetches } = this.repository;
    if (!config.isPartialClone) throw new Problem('git', `the object ${id} is missing from the repository`);
    if (!fetches) throw unfetched(`the object ${id}`);
    const result = await git.attempt(['cat-file', '-t', id]);
    this.fetched.delete(id);
    const object = await this.find(id);
    if (object) return object;
    throw new Problem('git', `this partial clone could not fetch the object ${id}: ${gitComplaint(result)}`);
  }

  /** The blob whose ID starts with the digits of an `index` line. */
  async findBlob(prefix: string): Promise<GitObject | undefined> {
    if (prefix.length < 4) return undefined;
    for (const object of this.unwritten.values()) {
      if (object.type === 'blob' && object.id.startsWith(prefix)) return object;
    }
    const finding = this.blobsByPrefix.get(prefix) ?? this.reader.read(`${prefix}^{blob}`);
    // A store that lives longer must see what the repository gains.
    if (this.parent && !this.repository.config.isPartialClone) this.blobsByPrefix.set(prefix, finding);
    return finding;
  }

  /** Spares a walk through many folders the wait for each. */
  treeAtHand(id: ObjectId): Tree | undefined {
    return this.trees.get(id) ?? this.parent?.treeAtHand(id);
  }

  async tree(id: ObjectId): Promise<Tree> {
    if (this.trees.has(id)) return this.trees.get(id) ?? Tree.empty;
    if (this.parent && !this.unwritten.has(id)) return this.parent.tree(id);
    const data = await this.read(id);
    const tree = this.trees.get(id) ?? Tree.parse(this.algorithm, data);
    this.trees.set(id, tree);
    return tree;
  }

  add(type: ObjectType, bytes: Buffer | Rope, origin?: GitObject['origin']): ObjectId {
    const content = bytes instanceof Rope ? bytes : Rope.of(bytes);
    const id = hashObject(this.algorithm, type, content);
    if (this.unwritten.has(id)) return id;
    const object = { id, type, content, origin };
    this.unwritten.set(id, object);
    this.pack?.add(object);
    return id;
  }

  addTree(tree: Tree, origin?: GitObject['origin']): ObjectId {
    const id = this.add('tree', tree.content, origin);
    if (!this.trees.has(id)) this.trees.set(id, tree);
    return id;
  }

  /** Says that a flush will follow, so that the new objects are compressed as they come. */
  expectFlush(): PackBuilder {
    if (this.pack) return this.pack;
    this.pack = new PackBuilder();
    for (const object of this.unwritten.values()) this.pack.add(object);
    return this.pack;
  }

  /** Hands the new objects to git as one pack, so that git hashes and checks all that is stored. */
  async flush(): Promise<void> {
    if (this.unwritten.size === 0) return;
    const command =
      this.unwritten.size < UNPACK_LIMIT
        ? ['unpack-objects', '-q']
        : ['index-pack', '--stdin', '--threads=2'];
    await this.repository.git.forBulkWork.run(command, { input: this.expectFlush().chunks(this.algorithm) });
    for (const object of this.unwritten.values()) this.fetched.set(object.id, Promise.resolve(object));
    this.forgetUnwritten();
  }

  /** Drops the new objects, so that the next plan cannot lean on this one's. */
  forgetUnwritten(): void {
    this.unwritten.clear();
    this.pack = undefined;
  }

  close(): void {
    if (!this.parent) this.reader.close();
  }
}

export async function withObjectStore<T>(
  repository: Repository,
  work: (store: ObjectStore) => Promise<T>,
): Promise<T> {
  const store = new ObjectStore(repository);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
