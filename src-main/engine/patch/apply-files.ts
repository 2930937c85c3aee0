import { toText } from '../bytes';
import { applyDelta } from '../objects/delta';
import { type HashAlgorithm, type ObjectId, hashObject, idLength, isNullId } from '../objects/object';
import { MODE, type RepoPath, fileType, foldersAbove } from '../objects/paths';
import { type Recipe, Rope } from '../objects/rope';
import { type HunkOptions, type Placement, applyHunks } from './apply-hunks';
import type { FilePatch } from './model';
import { whyUnsafe } from './path-safety';
import type { WhitespaceRule } from './whitespace';

export interface FileState {
  mode: number;
  content: Rope;
  /** Known for a file that was read from git. */
  id?: ObjectId;
}

/** What patches apply to: a tree, the index or the work tree. */
export interface FileSource {
  /** For messages: "index" or "working directory". */
  name: string;
  /** Where a file is that blocks a new one, if not simply in `name`. */
  holderOf?(path: RepoPath): string;
  algorithm: HashAlgorithm;
  /** A folder counts as no file. */
  modeOf(path: RepoPath): Promise<number | undefined>;
  /** A string says why the file, though there, cannot be patched. */
  read(path: RepoPath, patch: FilePatch): Promise<FileState | string | undefined>;
  readBlob(id: ObjectId): Promise<Buffer | undefined>;
}

export interface FileResult {
  patch: FilePatch;
  before?: FileState;
  /** Where some hunks did not fit, the file with the others applied. */
  after?: FileState;
  recipe?: Recipe;
  placements: (Placement | undefined)[];
  warnings: string[];
  /** Why the patch does not apply, in git's words where it has them. */
  error?: string;
}

export interface FileOptions extends HunkOptions {
  ruleFor: (patch: FilePatch) => WhitespaceRule;
  /** Hunks that do not fit are left out, and the file counts as applied. */
  reject?: boolean;
  allowUnsafePaths?: boolean;
  /** Tried before the hunks. Gives the file's new content, or `undefined` to leave it to them. */
  merge?(patch: FilePatch, current: FileState): Promise<Buffer | undefined>;
}

/** Each touched path's final state; `undefined` for a path that is gone. */
export type FileEdits = Map<RepoPath, FileState | undefined>;

const NO_CONTENT = Buffer.alloc(0);
const movesFile = (patch: FilePatch): boolean => patch.kind === 'rename' || patch.kind === 'copy';
const removesFile = (patch: FilePatch): boolean => patch.kind === 'rename' || patch.kind === 'delete';

/** Applies one patch's files in memory. A file that fails does not stop the others. */
export async function applyFiles(
  patches: FilePatch[],
  source: FileSource,
  options: FileOptions,
): Promise<{ results: FileResult[]; edits: FileEdits }> {
  const application = new Application(patches, source, options);
  const results: FileResult[] = [];
  for (const patch of patches) results.push(await application.apply(patch));
  return { results, edits: application.edits };
}

class Application {
  readonly edits: FileEdits = new Map();
  private readonly removed: Set<RepoPath>;
  private readonly newSymlinks: Set<RepoPath>;
  private readonly created = new Set<RepoPath>();

  constructor(
    patches: FilePatch[],
    private readonly source: FileSource,
    private readonly options: FileOptions,
  ) {
    this.removed = new Set(patches.filter(removesFile).map((patch) => patch.oldPath));
    this.newSymlinks = new Set(
      patches.filter((patch) => patch.newMode === MODE.symlink).map((patch) => patch.newPath),
    );
  }

  async apply(patch: FilePatch): Promise<FileResult> {
    const result: FileResult = { patch, placements: [], warnings: [] };
    result.error =
      (await this.checkPaths(patch)) ?? (await this.findPreimage(result)) ?? (await this.change(result));
    if (!result.error) this.record(result);
    return result;
  }

  private record({ patch, before, after }: FileResult): void {
    // In a swap, the first rename has already put another file where the second one starts.
    if (patch.kind === 'rename' && !this.created.has(patch.oldPath)) this.edits.set(patch.oldPath, undefined);
    if (movesFile(patch) || !before) this.created.add(patch.newPath);
    this.edits.set(patch.newPath, after);
  }

  private async checkPaths(patch: FilePatch): Promise<string | undefined> {
    for (const path of new Set([patch.oldPath, patch.newPath])) {
      const danger = !this.options.allowUnsafePaths && whyUnsafe(path, false);
      if (danger) return `invalid path '${toText(path)}': ${danger}`;
      for (const folder of foldersAbove(path)) {
        const replaced = this.removed.has(folder) && path === patch.newPath && patch.kind !== 'delete';
        const wasLink = !replaced && (await this.source.modeOf(folder)) === MODE.symlink;
        const becomesLink = this.newSymlinks.has(folder) || this.edits.get(folder)?.mode === MODE.symlink;
        if (wasLink || (becomesLink && path === patch.newPath && patch.kind !== 'delete')) {
          return `affected file '${toText(path)}' is beyond a symbolic link`;
        }
      }
    }
    return undefined;
  }

  private async findPreimage(result: FileResult): Promise<string | undefined> {
    const { patch } = result;
    if (patch.kind === 'create') return undefined;
    const name = toText(patch.oldPath);
    // A rename or copy starts from the file as it was before the whole patch.
    const patchedEarlier = !movesFile(patch) && this.edits.has(patch.oldPath);
    const before = patchedEarlier
      ? this.edits.get(patch.oldPath)
      : await this.source.read(patch.oldPath, patch);
    if (typeof before === 'string') return `${name}: ${before}`;
    if (!before) {
      if (patchedEarlier) return `path ${name} has been renamed/deleted`;
      return patch.kind === 'unstated' ? undefined : `${name}: does not exist in ${this.source.name}`;
    }
    const expectedMode = patch.oldMode ?? before.mode;
    if (fileType(expectedMode) !== fileType(before.mode)) return `${name}: wrong type`;
    if (expectedMode !== before.mode) {
      result.warnings.push(
        `${name} has type ${before.mode.toString(8)}, expected ${expectedMode.toString(8)}`,
      );
    }
    result.before = before;
    return undefined;
  }

  private async change(result: FileResult): Promise<string | undefined> {
    const { patch, before } = result;
    const name = toText(patch.newPath);
    const mode = patch.newMode ?? before?.mode ?? MODE.file;
    if (mode === MODE.tree) return `${name}: a patch cannot make a folder`;
    if (before && fileType(mode) !== fileType(before.mode)) {
      return `new mode (${mode.toString(8)}) of ${name} does not match old mode (${before.mode.toString(8)})`;
    }
    const danger = mode === MODE.symlink && !this.options.allowUnsafePaths && whyUnsafe(patch.newPath, true);
    if (danger) return `invalid path '${name}': ${danger}`;

    const blocked = (movesFile(patch) || !before) && (await this.isTaken(patch.newPath));
    const current =
      before ?? (blocked && this.options.merge && (await this.source.read(patch.newPath, patch)));
    const merged =
      current && typeof current === 'object' ? await this.options.merge?.(patch, current) : undefined;
    let content = merged && Rope.of(merged);
    if (blocked && (before || !content))
      return `${name}: already exists in ${this.source.holderOf?.(patch.newPath) ?? this.source.name}`;

    if (!content && patch.binary) {
      const binary = await applyBinary(patch, before?.content.whole() ?? NO_CONTENT, this.source);
      if (typeof binary === 'string') return binary;
      content = Rope.of(binary);
    } else if (!content) {
      const applied = applyHunks(
        before?.content ?? Rope.empty,
        patch.hunks,
        this.options.ruleFor(patch),
        this.options,
      );
      ({ content, recipe: result.recipe, placements: result.placements } = applied);
    }

    if (patch.kind !== 'delete') result.after = { mode, content };
    if (result.placements.includes(undefined) && !this.options.reject) {
      return `${toText(patch.oldPath)}: patch does not apply`;
    }
    return patch.kind === 'delete' && content.length > 0
      ? `${name}: removal patch leaves file contents`
      : undefined;
  }

  private async isTaken(path: RepoPath): Promise<boolean> {
    if (this.removed.has(path)) return false;
    return (await this.source.modeOf(path)) !== undefined;
  }
}

/** A binary patch has no context, so the IDs on its `index` line must match on both sides. */
async function applyBinary(patch: FilePatch, preimage: Buffer, source: FileSource): Promise<Buffer | string> {
  const { oldId = '', newId = '' } = patch;
  const name = toText(patch.oldPath);
  const leftOut = `the mail leaves out the data of the binary file '${name}'; ask for a patch made without --no-binary`;
  if (oldId.length !== idLength(source.algorithm) || newId.length !== oldId.length) {
    return `cannot apply binary patch to '${name}' without full index line${patch.binary?.forward ? '' : `: ${leftOut}`}`;
  }
  const currentId = hashObject(source.algorithm, 'blob', preimage);
  if (isNullId(oldId) ? preimage.length > 0 : currentId !== oldId) {
    return `the patch applies to '${name}' (${oldId}), which does not match the current contents`;
  }
  if (isNullId(newId)) return NO_CONTENT;
  const stored = await source.readBlob(newId);
  if (stored) return stored;

  const hunk = patch.binary?.forward;
  if (!hunk) return leftOut;
  const postimage = hunk.method === 'literal' ? hunk.data : applyDelta(preimage, hunk.data);
  if (!postimage) return `binary patch does not apply to '${name}'`;
  if (hashObject(source.algorithm, 'blob', postimage) !== newId)
    return `binary patch to '${name}' creates incorrect result`;
  return postimage;
}
