import type { ByteString } from '../bytes';
import type { ObjectStore } from '../git/object-store';
import { fileEntryAt } from '../git/trees';
import { type ObjectId, hashObject } from '../objects/object';
import { parsePatch } from '../patch/parse';
import { type Repair, type RepairSource, passesProof, repairPatch } from '../patch/repair/repair';
import { Problem, orProblem } from '../problem';
import { parseOptionsFor } from './apply-options';
import type { AmOptions } from './options';
import { type PatchMail, withPatch } from './patch-mail';
import { decidesLineEnds } from './reread';
import { readEntry } from './tree-files';

/** Repairs damaged patches: unasked where the `index` line proves the result, and otherwise on request. */
export class Mender {
  /** The files as the author had them after each proven patch. The next patch's proof starts from those. */
  private readonly authorsBlobs = new Map<ObjectId, Buffer>();

  constructor(
    private readonly store: ObjectStore,
    private readonly options: AmOptions,
  ) {}

  /** `applies` tells whether a mail applies to `tree` as it stands. Returns `received` itself if nothing is to be done. */
  async mend(
    tree: ObjectId,
    received: PatchMail,
    applies: (mail: PatchMail) => Promise<boolean>,
  ): Promise<PatchMail> {
    const appliesAsSent = await applies(received);
    const mail = appliesAsSent ? received : await this.withUsualPrefixes(tree, received);
    const source = this.sourceFor(tree);
    const proofs = await Promise.all(mail.files.map((file) => passesProof(file, source)));
    const suspect =
      mail.problem ?? (proofs.includes(false) || (!appliesAsSent && proofs.includes(undefined)));
    const repair = suspect ? await repairPatch(mail.info.patch, source) : undefined;
    if (!repair || (decidesLineEnds(this.options) && repair.causes.some((cause) => cause.endsWith('Cr'))))
      return mail;

    const repaired = withPatch(mail, repair.patch, this.options);
    if (repaired.problem) return mail;
    if (repair.proven) {
      await Promise.all(repaired.files.map((file) => passesProof(file, source)));
      return made(repaired, repair, "The result matches the author's file exactly.");
    }
    if (appliesAsSent || !(await applies(repaired))) return mail;
    if (repair.causes.every((cause) => cause === 'gainedCr'))
      return made(repaired, repair, 'git drops such CRs too.');

    const taken = mail.edits.readings?.includes('guess') ?? false;
    const offers = [
      ...mail.offers,
      { reading: 'guess' as const, text: `It seems that ${repair.account}. Nothing proves it.`, taken },
    ];
    return taken
      ? made({ ...repaired, offers }, repair, 'This is a guess: nothing proves it.')
      : { ...mail, offers, repair: { ...repair, made: false } };
  }

  private sourceFor(tree: ObjectId): RepairSource {
    const { store, authorsBlobs } = this;
    return {
      algorithm: store.algorithm,
      parseOptions: parseOptionsFor(this.options.apply),
      findBlob: async (prefix) =>
        [...authorsBlobs].find(([id]) => id.startsWith(prefix))?.[1] ??
        (await store.findBlob(prefix))?.content.whole(),
      keepBlob: (content) => authorsBlobs.set(hashObject(store.algorithm, 'blob', content), content),
      currentFile: async ({ oldPath }) => {
        const entry = await fileEntryAt(store, tree, oldPath);
        return entry && (await readEntry(store, entry)).content.whole();
      },
    };
  }

  /** svn and a plain `diff -u` name files from the top, where git expects a folder to drop. */
  private async withUsualPrefixes(tree: ObjectId, mail: PatchMail): Promise<PatchMail> {
    const { patch } = mail.info;
    const { strip, directory } = this.options.apply;
    const files =
      strip !== undefined || directory || /^diff --git /m.test(patch)
        ? []
        : orProblem(() => parsePatch(patch, { strip: 0 }));
    if (files instanceof Problem) return mail;
    const changed = files.filter(({ kind }) => kind === 'modify' || kind === 'delete');
    const entries = await Promise.all(changed.map(({ oldPath }) => fileEntryAt(this.store, tree, oldPath)));
    if (
      entries.length === 0 ||
      entries.includes(undefined) ||
      changed.every(({ oldPath }) => !oldPath.includes('/'))
    )
      return mail;

    const prefixed = (side: string, path: ByteString, absent: boolean): ByteString =>
      absent ? '/dev/null' : `${side}/${path}\t`;
    const text = files.map(({ kind, newPath, hunks }) => {
      const header = `--- ${prefixed('a', newPath, kind === 'create')}\n+++ ${prefixed('b', newPath, kind === 'delete')}\n`;
      return header + hunks.map(({ source }) => source).join('');
    });
    const notes = [
      ...mail.notes,
      'The paths in the diff start at the top of the repository, so it was read as with -p0.',
    ];
    return withPatch({ ...mail, notes }, `---\n${text.join('')}`, this.options);
  }
}

function made(mail: PatchMail, repair: Repair, assurance: string): PatchMail {
  return {
    ...mail,
    repair: { ...repair, made: true },
    notes: [...mail.notes, `Repaired: ${repair.account}. ${assurance}`],
  };
}
