import { join } from 'node:path';
import { type ByteString, toBuffer, toByteString, trim } from '../bytes';
import {
  makeFolder,
  readIfPresent,
  removeIfPresent,
  renameOver,
  statIfPresent,
  writeAtomically,
} from '../files';
import type { ObjectId } from '../objects/object';
import { type Repository, durablyIn, ownPath } from './repository';

/** git's `rebase-apply` folder, as far as a landing needs to know it. */
export class AmState {
  readonly folder: string;

  constructor(protected readonly repository: Repository) {
    this.folder = join(repository.gitDir, 'rebase-apply');
  }

  get exists(): boolean {
    // With only one of the two it is damaged, which is no reason to forget its mails.
    const counts = ['next', 'last'].filter((name) => this.has(name)).length;
    return !this.has('rebasing') && (counts === 2 || (counts === 1 && this.has('applying')));
  }

  advanceTo(next: number, head: ObjectId | undefined): void {
    for (const name of ['author-script', 'final-commit']) removeIfPresent(this.path(name));
    this.write('abort-safety', head ? `${head}\n` : '');
    this.write('next', `${next}\n`);
  }

  remove(): void {
    if (!statIfPresent(this.folder)) return;
    const trash = ownPath(this.repository, 'old-session');
    removeIfPresent(trash);
    makeFolder(ownPath(this.repository, ''), this.repository.share);
    renameOver(this.folder, trash);
    removeIfPresent(trash);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  read(name: string): ByteString | undefined {
    const content = readIfPresent(this.path(name));
    return content && toByteString(content);
  }

  protected has(name: string): boolean {
    return statIfPresent(this.path(name)) !== undefined;
  }

  protected line(name: string): ByteString {
    return trim(this.read(name) ?? '');
  }

  protected write(name: string, content: ByteString): void {
    writeAtomically(this.path(name), toBuffer(content), durablyIn(this.repository));
  }
}
