import { type AttributeTree, governedBy, isAttributeFile } from '../git/attribute-tree';
import { forAttributes, readAttributes } from '../git/attributes';
import { CONVERTING_ATTRIBUTES, checkoutEffect } from '../git/conversion';
import type { ObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import { type PathChange, fileEntryAt } from '../git/trees';
import type { ObjectId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import type { FileOptions } from '../patch/apply-files';
import { type ApplyOptions, fileOptionsFor, safePathsAmong } from './apply-options';

/** How patches apply to `paths` in one tree. */
export interface KnownRules {
  tree: ObjectId;
  paths: ReadonlySet<RepoPath>;
  options: FileOptions;
}

export async function checkedOutRules(
  repository: Repository,
  options: ApplyOptions,
  tree: ObjectId,
  paths: RepoPath[],
): Promise<KnownRules> {
  const git = repository.hasWorkTree ? forAttributes(repository) : undefined;
  return {
    tree,
    paths: new Set(paths),
    options: await fileOptionsFor(options, repository.config, git, paths),
  };
}

/** How patches apply to each path at each point of a series, whose patches may change the attributes. */
export class FileRules {
  private paths = new Set<RepoPath>();
  private readonly changedFiles = new Set<RepoPath>();
  private last: { tree: ObjectId; options: FileOptions } | undefined;

  constructor(
    private readonly store: ObjectStore,
    private readonly attributes: AttributeTree,
    private readonly options: ApplyOptions,
    private readonly known?: KnownRules,
  ) {}

  /** git is asked about all `paths` at once, and again only about those below an attribute file that has changed. */
  async prepare(tree: ObjectId, paths: RepoPath[]): Promise<void> {
    const { known } = this;
    this.last = known?.tree === tree ? known : undefined;
    this.paths = new Set(this.last && paths.filter((path) => known?.paths.has(path)));
    this.changedFiles.clear();
    await this.at(tree, paths);
  }

  noteChanges(changes: PathChange[]): void {
    for (const { path } of changes) if (isAttributeFile(path)) this.changedFiles.add(path);
  }

  async at(tree: ObjectId, paths: RepoPath[]): Promise<FileOptions> {
    const { last, store } = this;
    const unknown = paths.filter((path) => !this.paths.has(path));
    const differing = last ? await this.differingBetween(last.tree, tree) : [];
    if (last && unknown.length + differing.length === 0) return last.options;

    for (const path of unknown) this.paths.add(path);
    this.last = undefined;
    const asked = new Set(last ? [...unknown, ...governedBy(differing, this.paths)] : this.paths);
    const safe = safePathsAmong([...asked]);
    const git = store.repository.hasWorkTree ? await this.attributes.gitFor(tree, safe) : undefined;
    const fresh = await fileOptionsFor(this.options, store.repository.config, git, safe);
    const ruleFor: FileOptions['ruleFor'] = (patch) =>
      (last && !asked.has(patch.newPath) ? last.options : fresh).ruleFor(patch);
    this.last = { tree, options: { ...fresh, ruleFor } };
    return this.last.options;
  }

  /** The same for two trees if `paths` are checked out alike under both. */
  async conversionsAt(tree: ObjectId, paths: RepoPath[]): Promise<string> {
    const git = await this.attributes.gitFor(tree, paths);
    const attributes = await readAttributes(git, CONVERTING_ATTRIBUTES, paths);
    return Array.from(attributes.values(), (values) =>
      checkoutEffect(this.store.repository.config, values),
    ).join('\n');
  }

  private async differingBetween(one: ObjectId, other: ObjectId): Promise<RepoPath[]> {
    const differing: RepoPath[] = [];
    for (const file of this.changedFiles) {
      const [first, second] = [
        await fileEntryAt(this.store, one, file),
        await fileEntryAt(this.store, other, file),
      ];
      if (first?.id !== second?.id) differing.push(file);
    }
    return differing;
  }
}
