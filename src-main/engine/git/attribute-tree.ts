import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { removeIfPresent } from '../files';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, fileType, foldersAbove } from '../objects/paths';
import { forAttributes } from './attributes';
import { Disk, contentOnDisk } from './disk';
import type { ObjectStore } from './object-store';
import { readHead } from './refs';
import { workTreePath } from './repository';
import type { Git } from './runner';
import { fileEntryAt } from './trees';

const NAME = '.gitattributes';

export const isAttributeFile = (path: RepoPath): boolean => path === NAME || path.endsWith(`/${NAME}`);

/** Those of `paths` that the attribute files among `changed` bear on. */
export function governedBy(changed: RepoPath[], paths: Iterable<RepoPath>): RepoPath[] {
  const folders = changed.filter(isAttributeFile).map((file) => file.slice(0, -NAME.length));
  return folders.length === 0
    ? []
    : [...paths].filter((path) => folders.some((folder) => path.startsWith(folder)));
}

export const attributeFilesOver = (paths: RepoPath[]): RepoPath[] => [
  NAME,
  ...Array.from(new Set(paths.flatMap(foldersAbove)), (folder) => `${folder}/${NAME}`),
];

/**
 * git reads attributes from the work tree, which a plan does not write. This is a stand-in that holds only the
 * `.gitattributes` of a planned tree. Where that tree leaves one as it is checked out, the user's own edits count.
 * plan/attributes.test.ts compares the results with git's.
 */
export class AttributeTree {
  /** Asked of git unless it is told. */
  checkedOut: ObjectId | undefined;
  private head: Promise<ObjectId> | undefined;
  private folder: string | undefined;

  constructor(private readonly store: ObjectStore) {}

  /** A git that gives `paths` the attributes that they have in `tree`. Paths must be safe. */
  async gitFor(tree: ObjectId, paths: RepoPath[]): Promise<Git> {
    const { repository } = this.store;
    return (await this.areAsCheckedOut(tree, paths))
      ? forAttributes(repository)
      : this.standIn(repository.git, tree, paths);
  }

  /** Whether `tree` leaves the attribute files over `paths` as they are. */
  async areAsCheckedOut(tree: ObjectId, paths: RepoPath[]): Promise<boolean> {
    const same = await Promise.all(attributeFilesOver(paths).map((file) => this.isAsCheckedOut(tree, file)));
    return !same.includes(false);
  }

  /** `git`, in the stand-in for `tree`. It replaces the one before. */
  async standIn(git: Git, tree: ObjectId, paths: RepoPath[]): Promise<Git> {
    const { gitDir, root, config } = this.store.repository;
    const folder = join((this.folder ??= fs.mkdtempSync(join(tmpdir(), 'patchdesk-attributes-'))), 'tree');
    removeIfPresent(folder);
    fs.mkdirSync(folder);
    const disk = new Disk(this.store.repository);
    for (const file of attributeFilesOver(paths)) {
      const content = await this.contentOf(tree, file, disk);
      if (!content) continue;
      fs.mkdirSync(workTreePath(folder, file.slice(0, -NAME.length)), { recursive: true });
      fs.writeFileSync(workTreePath(folder, file), content);
    }
    const global = config.string('core.attributesFile');
    const isRelative = global && !isAbsolute(global) && !/^[~%:]/.test(global);
    return git
      .with({ GIT_DIR: gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: join(this.folder, 'no-index') }, folder)
      .configured({
        'core.fsmonitor': 'false',
        ...(isRelative && { 'core.attributesFile': resolve(root, global) }),
      });
  }

  /** Whether a stand-in that was made for `known` lacks a file that bears on `paths`. */
  async lacksFilesFor(tree: ObjectId, known: RepoPath[], paths: RepoPath[]): Promise<boolean> {
    const covered = new Set(attributeFilesOver(known));
    const disk = new Disk(this.store.repository);
    for (const file of attributeFilesOver(paths))
      if (!covered.has(file) && (await this.contentOf(tree, file, disk))) return true;
    return false;
  }

  close(): void {
    if (this.folder) removeIfPresent(this.folder);
    this.folder = undefined;
  }

  private async contentOf(tree: ObjectId, file: RepoPath, disk: Disk): Promise<Buffer | undefined> {
    const { store } = this;
    const onDisk =
      store.repository.hasWorkTree && (await this.isAsCheckedOut(tree, file)) && disk.fileAt(file);
    // git follows no link to an attribute file.
    if (onDisk) return onDisk.mode === MODE.symlink ? undefined : contentOnDisk(onDisk.location);
    const entry = await fileEntryAt(store, tree, file);
    return entry && fileType(entry.mode) === fileType(MODE.file) ? store.read(entry.id) : undefined;
  }

  private async isAsCheckedOut(tree: ObjectId, file: RepoPath): Promise<boolean> {
    const { store } = this;
    if (tree === this.checkedOut) return true;
    const [planned, present] = await Promise.all([
      fileEntryAt(store, tree, file),
      this.checkedOutTree().then((checkedOut) => fileEntryAt(store, checkedOut, file)),
    ]);
    return planned?.id === present?.id;
  }

  private async checkedOutTree(): Promise<ObjectId> {
    return this.checkedOut ?? (this.head ??= readHead(this.store.repository).then(({ tree }) => tree));
  }
}
