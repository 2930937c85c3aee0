import type { ByteString } from '../bytes';
import type { ObjectStore } from '../git/object-store';
import { fileEntryAt } from '../git/trees';
import { type HashAlgorithm, type ObjectId, hashObject } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import { GUESSED, type Mending, describeRepair, judgeDiff } from '../patch/repair/mend';
import type { Repair } from '../patch/repair/repair';
import { isUsualGitDiff, notesOnPaths, withWorkedOutStrip } from '../patch/strip-level';
import { parseOptionsFor } from './apply-options';
import type { AmOptions } from './options';
import { type PatchMail, withPatch } from './patch-mail';
import { decidesLineEnds } from './reread';
import { readEntry } from './tree-files';

/** Whether a mail applies to the tree as it stands. */
type Applies = (mail: PatchMail) => Promise<boolean>;

type ProofBlobs = Pick<Mending, 'algorithm' | 'findBlob' | 'keepBlob'>;

export function blobsForProof(algorithm: HashAlgorithm, store: ObjectStore | undefined): ProofBlobs {
  // The files as the author had them after each proven patch. The next patch's proof starts from those.
  const authorsBlobs = new Map<ObjectId, Buffer>();
  return {
    algorithm,
    findBlob: async (prefix) =>
      [...authorsBlobs].find(([id]) => id.startsWith(prefix))?.[1] ??
      (await store?.findBlob(prefix))?.content.whole(),
    keepBlob: (content) => authorsBlobs.set(hashObject(algorithm, 'blob', content), content),
  };
}

/** Repairs damaged patches: unasked where the `index` line proves the result, and otherwise on request. */
export class Mender {
  private readonly blobs: ProofBlobs;

  constructor(
    private readonly store: ObjectStore,
    private readonly options: AmOptions,
  ) {
    this.blobs = blobsForProof(store.algorithm, store);
  }

  /** svn and a plain `diff -u` name files from the top, where git expects a folder to drop. Throws if it cannot tell. */
  async withUsualPaths(tree: ObjectId, mail: PatchMail, applies: Applies): Promise<PatchMail> {
    const { store, options } = this;
    if (isUsualGitDiff(mail.files)) return mail;
    const { patch, strip } = await withWorkedOutStrip(mail.info.patch, parseOptionsFor(options.apply), {
      has: async (path, kind) =>
        kind === 'file' ? (await fileEntryAt(store, tree, path)) !== undefined : this.hasFolder(tree, path),
      takes: (text) => applies(withPatch(mail, text, options)),
    });
    const read = patch === mail.info.patch ? mail : withPatch(mail, patch, options);
    return { ...read, notes: [...read.notes, ...notesOnPaths(strip, read.files)] };
  }

  /** Returns `mail` itself if nothing is to be done. */
  async mend(tree: ObjectId, mail: PatchMail, applies: Applies): Promise<PatchMail> {
    const reading = (patch: ByteString): PatchMail => withPatch(mail, patch, this.options);
    const verdict = await judgeDiff(
      { patch: mail.info.patch, files: mail.problem ? undefined : mail.files, applies: await applies(mail) },
      {
        ...this.sourceFor(tree),
        applies: (patch) => applies(reading(patch)),
        parse: (patch) => {
          const { files, problem } = reading(patch);
          return problem ? undefined : files;
        },
      },
    );
    if (verdict.kind === 'as-sent')
      return verdict.warning ? { ...mail, notes: [...mail.notes, verdict.warning] } : mail;
    if (verdict.kind === 'refused') return { ...mail, problem: verdict.problem };
    const { repair } = verdict;
    if (verdict.kind === 'repaired') return made(reading(repair.patch), repair, verdict.assurance);

    const taken = mail.edits.readings?.includes('guess') ?? false;
    const offers = [
      ...mail.offers,
      { reading: 'guess' as const, text: `It seems that ${repair.account}. Nothing proves it.`, taken },
    ];
    return taken
      ? made({ ...reading(repair.patch), offers }, repair, GUESSED)
      : { ...mail, offers, problem: verdict.problem ?? mail.problem, repair: { ...repair, made: false } };
  }

  private async hasFolder(tree: ObjectId, path: RepoPath): Promise<boolean> {
    let id = tree;
    for (const name of path.split('/')) {
      const entry = (await this.store.tree(id)).get(name);
      if (entry?.mode !== MODE.tree) return false;
      id = entry.id;
    }
    return true;
  }

  private sourceFor(tree: ObjectId): Omit<Mending, 'applies' | 'parse'> {
    const { store } = this;
    return {
      ...this.blobs,
      parseOptions: parseOptionsFor(this.options.apply),
      keepsLineEnds: decidesLineEnds(this.options),
      currentFile: async ({ oldPath }) => {
        const entry = await fileEntryAt(store, tree, oldPath);
        return entry && (await readEntry(store, entry)).content.whole();
      },
    };
  }
}

function made(mail: PatchMail, repair: Repair, assurance: string): PatchMail {
  return {
    ...mail,
    repair: { ...repair, made: true },
    notes: [...mail.notes, describeRepair(repair, assurance)],
  };
}
