import { looksBinary, toText } from '../bytes';
import { readAttributes } from '../git/attributes';
import type { IndexEntry } from '../git/index-file';
import { type Favour, mergeFile } from '../git/merge-file';
import type { ObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import { MODE } from '../objects/paths';
import { Rope } from '../objects/rope';
import { type FileOptions, type FileState, applyFiles } from '../patch/apply-files';
import type { FilePatch } from '../patch/model';
import { entrySource } from '../plan/tree-files';

/** `apply -3`: merges each file on its own, from the blob that its `index` line names. */
export class FileMerger {
  /** The stages of the files that are left with conflicts. */
  readonly conflicts: IndexEntry[] = [];

  constructor(
    private readonly repository: Repository,
    private readonly store: ObjectStore,
    private readonly fileOptions: FileOptions,
    private readonly favour: Favour | undefined,
    private readonly tell: (line: string) => void,
  ) {}

  merge = async (patch: FilePatch, current: FileState): Promise<Buffer | undefined> => {
    const mergeable =
      patch.kind !== 'delete' && current.mode !== MODE.gitlink && (patch.hunks.length > 0 || patch.binary);
    if (!mergeable) return undefined;
    const ancestor =
      patch.kind === 'create'
        ? Buffer.alloc(0)
        : (await this.store.findBlob(patch.oldId ?? ''))?.content.whole();
    if (!ancestor) this.tell('error: repository lacks the necessary blob to perform 3-way merge.');
    const theirs = ancestor && (await this.authorsVersion(patch, current.mode, ancestor));
    if (!ancestor || !theirs) {
      this.tell('Falling back to direct application...');
      return undefined;
    }

    const ours = current.content.whole();
    const { content, clean } = await this.mergeContents(patch, ancestor, ours, theirs);
    this.tell(`Applied patch to '${toText(patch.newPath)}' ${clean ? 'cleanly' : 'with conflicts'}.`);
    if (clean) return content;
    [patch.kind === 'create' ? undefined : ancestor, ours, theirs].forEach((side, index) => {
      const mode = patch.newMode ?? current.mode;
      if (side)
        this.conflicts.push({
          path: patch.newPath,
          mode,
          id: this.store.add('blob', side),
          stage: index + 1,
        });
    });
    return content;
  };

  private async authorsVersion(
    patch: FilePatch,
    mode: number,
    ancestor: Buffer,
  ): Promise<Buffer | undefined> {
    const source = {
      ...entrySource(this.store, () => Promise.resolve(undefined)),
      read: () => Promise.resolve({ mode, content: Rope.of(ancestor) }),
    };
    const [result] = (await applyFiles([patch], source, this.fileOptions)).results;
    return result?.error ? undefined : result?.after?.content.whole();
  }

  private async mergeContents(
    patch: FilePatch,
    ancestor: Buffer,
    ours: Buffer,
    theirs: Buffer,
  ): Promise<{ content: Buffer; clean: boolean }> {
    if (ancestor.equals(ours)) return { content: theirs, clean: true };
    if (ancestor.equals(theirs) || ours.equals(theirs)) return { content: ours, clean: true };
    const { git } = this.repository;
    const driver = (await readAttributes(git, ['merge'], [patch.newPath])).get(patch.newPath)?.[0];
    if (driver === 'unset' || driver === 'binary' || [ancestor, ours, theirs].some(looksBinary)) {
      return {
        content: this.favour === 'theirs' ? theirs : ours,
        clean: this.favour === 'ours' || this.favour === 'theirs',
      };
    }
    return mergeFile(git, { ancestor, ours, theirs }, driver === 'union' ? 'union' : this.favour);
  }
}
