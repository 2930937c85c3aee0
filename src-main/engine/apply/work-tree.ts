import * as fs from 'node:fs';
import { toBuffer, toText } from '../bytes';
import { renameOver, statIfPresent } from '../files';
import { findConversions, readConverted, writeConverted } from '../git/conversion';
import { isReachedDirectly, removeEmptyFolders } from '../git/disk';
import type { ObjectStore } from '../git/object-store';
import { type Repository, type Surroundings, workTreePath } from '../git/repository';
import { MODE, type RepoPath, canonicalMode, fileType, foldersAbove } from '../objects/paths';
import { Rope } from '../objects/rope';
import type { FileEdits, FileSource, FileState } from '../patch/apply-files';
import { FoldedFiles, describeRivals } from '../patch/folded-names';
import { linesOf } from '../patch/hunks';
import { type FilePatch, preimageOf } from '../patch/model';
import { whyUnsafe } from '../patch/path-safety';
import { preimageHasCrlf } from '../patch/whitespace-report';
import { Problem } from '../problem';

const isRegular = (mode: number | undefined): boolean => fileType(mode ?? 0) === fileType(MODE.file);

/** The files on disk, in a repository or outside one, as a place to apply patches. */
export class WorkTree implements FileSource {
  readonly name = 'working directory';
  readonly algorithm;
  readonly root: string;
  private readonly trustsExecutableBit: boolean;
  private readonly hasSymlinks: boolean;
  private readonly foldsCase: boolean;
  private converted = new Map<RepoPath, Buffer>();

  constructor(
    { git, config }: Surroundings,
    private readonly repository?: Repository,
    private readonly store?: ObjectStore,
  ) {
    this.root = repository?.hasWorkTree ? repository.root : git.cwd;
    this.algorithm = repository?.algorithm ?? 'sha1';
    this.trustsExecutableBit = config.boolean('core.fileMode') ?? process.platform !== 'win32';
    this.hasSymlinks = config.boolean('core.symlinks') ?? true;
    this.foldsCase = config.boolean('core.ignoreCase') ?? false;
  }

  /** Patches are made from blobs, so files that git converts are first read as blobs. */
  async prepare(patches: FilePatch[]): Promise<void> {
    if (!this.repository) return;
    const present = patches.filter(
      ({ oldPath }) => !whyUnsafe(oldPath, false) && isRegular(this.modeOnDisk(oldPath)),
    );
    const conversions = await findConversions(
      this.repository,
      present.map(({ oldPath }) => oldPath),
    );
    const wanted = present.filter((patch) => {
      const conversion = conversions.get(patch.oldPath);
      return conversion && !(conversion.lineEndsOnly && preimageHasCrlf(patch));
    });
    this.converted = await readConverted(
      this.repository,
      wanted.map(({ oldPath }) => oldPath),
    );
  }

  modeOf(path: RepoPath): Promise<number | undefined> {
    return Promise.resolve(this.modeOnDisk(path));
  }

  hasFolder(path: RepoPath): boolean {
    return this.statOf(path)?.isDirectory() ?? false;
  }

  read(path: RepoPath, patch: FilePatch): Promise<FileState | undefined> {
    return Promise.resolve(this.readNow(path, patch));
  }

  async readBlob(id: string): Promise<Buffer | undefined> {
    return (await this.store?.findBlob(id))?.content.whole();
  }

  /** Fails, with nothing written, where a file would take the place of a folder or the other way round. */
  requireRoomFor(edits: FileEdits): void {
    const isRemoved = (path: RepoPath): boolean => edits.has(path) && !edits.get(path);
    const written = new FoldedFiles();
    for (const [path, file] of edits) {
      if (!file) continue;
      const rival = this.foldsCase && written.add(path);
      if (rival) throw new Problem('does-not-apply', describeRivals(path, rival));
      const fileAbove = foldersAbove(path).find(
        (folder) => edits.get(folder) ?? (this.modeOnDisk(folder) && !isRemoved(folder)),
      );
      const inTheWay =
        fileAbove ??
        (file.mode === MODE.gitlink ? undefined : this.filesBelow(path).find((below) => !isRemoved(below)));
      if (inTheWay)
        throw new Problem(
          'does-not-apply',
          `unable to write file '${toText(path)}': '${toText(inTheWay)}' is in the way`,
        );
    }
  }

  remove(paths: RepoPath[]): void {
    for (const path of paths) {
      if (this.modeOnDisk(path)) fs.unlinkSync(this.locate(path));
      // The folder that the user stands in stays, as it does with git.
      const folders = [...foldersAbove(path), path].filter(
        (folder) => !this.repository?.prefix.startsWith(`${folder}/`),
      );
      if (!whyUnsafe(path, false)) removeEmptyFolders(this.root, folders);
    }
  }

  async write(edits: FileEdits): Promise<void> {
    this.requireRoomFor(edits);
    this.remove([...edits].flatMap(([path, file]) => (file ? [] : [path])));
    const files = [...edits].flatMap(([path, file]): [RepoPath, FileState][] => (file ? [[path, file]] : []));
    const convertible = files
      .filter(([path, { mode }]) => isRegular(mode) && !whyUnsafe(path, false))
      .map(([path]) => path);
    const conversions = this.repository && (await findConversions(this.repository, convertible));
    for (const [path, file] of files)
      if (!conversions?.has(path)) this.writeFile(path, file.mode, file.content.whole());
    if (this.repository)
      await writeConverted(
        this.repository,
        files.filter(([path]) => conversions?.has(path)),
      );
  }

  /** Written aside and renamed, so that a full disk cannot cost the old content. */
  writeFile(path: RepoPath, mode: number, content: Buffer): void {
    // Only the file system knows every spelling under which it finds a link that was written a moment ago.
    if (foldersAbove(path).some((above) => this.statOf(above)?.isSymbolicLink()))
      throw new Problem('unsafe-path', `affected file '${toText(path)}' is beyond a symbolic link`);
    const target = this.locate(path);
    const folder = mode === MODE.gitlink ? path : foldersAbove(path).at(-1);
    if (folder) fs.mkdirSync(this.locate(folder), { recursive: true });
    if (mode === MODE.gitlink) return;
    const draft = this.locate(`${folder ? `${folder}/` : ''}.patchdesk-${process.pid}`);
    try {
      if (mode === MODE.symlink && this.hasSymlinks) fs.symlinkSync(content, draft);
      else fs.writeFileSync(draft, content, { mode: mode === MODE.executable ? 0o777 : 0o666, flag: 'wx' });
      if (statIfPresent(target)?.isDirectory() && this.filesBelow(path).length === 0)
        fs.rmSync(target, { recursive: true });
      renameOver(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  }

  private locate(path: RepoPath): Buffer {
    return workTreePath(this.root, path);
  }

  private statOf(path: RepoPath): fs.Stats | undefined {
    return isReachedDirectly(this.root, path) ? statIfPresent(this.locate(path)) : undefined;
  }

  private modeOnDisk(path: RepoPath): number | undefined {
    const stat = this.statOf(path);
    return stat && !stat.isDirectory() ? canonicalMode(stat.mode) : undefined;
  }

  private filesBelow(folder: RepoPath): RepoPath[] {
    if (!this.statOf(folder)?.isDirectory()) return [];
    return fs
      .readdirSync(this.locate(folder), 'latin1')
      .flatMap((name) =>
        this.modeOnDisk(`${folder}/${name}`) ? [`${folder}/${name}`] : this.filesBelow(`${folder}/${name}`),
      );
  }

  private readNow(path: RepoPath, { oldMode, hunks }: FilePatch): FileState | undefined {
    if (oldMode === MODE.gitlink && this.statOf(path)?.isDirectory()) {
      // Only the index knows a submodule's commit, so here any will do.
      return { mode: oldMode, content: Rope.of(toBuffer(preimageOf(hunks.flatMap(linesOf))[0]?.text ?? '')) };
    }
    const mode = this.modeOnDisk(path);
    if (mode === MODE.symlink)
      return { mode, content: Rope.of(fs.readlinkSync(this.locate(path), 'buffer')) };
    if (!mode || !isRegular(mode)) return undefined;
    const content = Rope.of(this.converted.get(path) ?? fs.readFileSync(this.locate(path)));
    if (oldMode === MODE.symlink && !this.hasSymlinks) return { mode: oldMode, content };
    return {
      mode: this.trustsExecutableBit ? mode : oldMode && isRegular(oldMode) ? oldMode : MODE.file,
      content,
    };
  }
}
