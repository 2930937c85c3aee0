import * as fs from 'node:fs';
import { join } from 'node:path';
import { type ByteString, toBuffer, toByteString } from '../bytes';
import {
  makeFolder,
  readIfPresent,
  removeIfPresent,
  renameOver,
  statIfPresent,
  syncToDisk,
  writeAtomically,
} from '../files';
import { AmState } from '../git/am-state';
import { resolveCommit } from '../git/refs';
import { durablyIn, ownPath } from '../git/repository';
import type { Letter } from '../mail/letter';
import { describeMailInfo } from '../mail/mailinfo';
import { type ObjectId, idLength } from '../objects/object';
import type { SessionOptions } from '../plan/options';
import type { Authorship, PatchMail } from '../plan/patch-mail';
import { Problem, orProblem } from '../problem';
import { FLAG_FILES, optionFiles, optionsFromFiles } from './session-options';
import { shellQuote, shellWords } from './shell-words';
import type { StoredMail } from './stored-mail';

const AUTHOR_VARIABLES = {
  name: 'GIT_AUTHOR_NAME',
  email: 'GIT_AUTHOR_EMAIL',
  date: 'GIT_AUTHOR_DATE',
} as const;

export const mailFileName = (number: number): string => String(number).padStart(4, '0');

/** A stopped run, kept in git's own `rebase-apply` folder so that either program can carry it on (hand-over.test.ts). */
export class Session extends AmState {
  /** The number of the mail that the run stands at, from 1. */
  get next(): number {
    const next = this.count('next');
    if (next < 1 || next > this.last + 1) throw this.damaged('next');
    return next;
  }

  get last(): number {
    const last = this.count('last');
    if (this.has(mailFileName(last + 1))) throw this.damaged('last');
    return last;
  }

  get options(): SessionOptions {
    return optionsFromFiles((name) => this.line(name));
  }

  /** Why the run cannot go on as it is stored. It can still be aborted. */
  get damage(): Problem | undefined {
    return orProblem(() => {
      const { next, last } = this;
      const waiting = Array.from({ length: last + 1 - next }, (_, index) => mailFileName(next + index));
      const broken =
        FLAG_FILES.find((name) => this.has(name) && !/^[tfb]$/.test(this.line(name))) ??
        [...waiting, 'patchdesk-start'].find((name) => statIfPresent(this.path(name))?.size === 0);
      return broken === undefined ? undefined : this.damaged(broken);
    });
  }

  /** ORIG_HEAD must be set before this: without it, `git am --abort` deletes the branch. */
  create(mails: StoredMail[], options: SessionOptions, start: ObjectId | undefined): void {
    const { repository } = this;
    const lines = {
      ...optionFiles(options),
      applying: '',
      'abort-safety': start ?? '',
      next: '1',
      last: String(mails.length),
    };
    // Built aside and renamed, so that the state is there whole or not at all.
    const draft = ownPath(repository, 'new-session');
    removeIfPresent(draft);
    makeFolder(draft, repository.share);
    const originals = ownPath(repository, 'originals');
    removeIfPresent(originals);
    const add = (name: string, content: ByteString): void =>
      fs.writeFileSync(join(draft, name), content, 'latin1');
    mails.forEach(({ raw, rewritten }, index) => {
      const name = mailFileName(index + 1);
      add(name, raw);
      if (!rewritten) return;
      add(`patchdesk-${name}`, `${rewritten.letterId}\n${rewritten.message}`);
      writeAtomically(join(originals, name), toBuffer(rewritten.original), durablyIn(repository));
    });
    for (const [name, line] of Object.entries(lines)) add(name, line && `${line}\n`);
    add('patchdesk-start', `${start ?? ''}\n`);
    for (const name of fs.readdirSync(draft)) {
      repository.share?.(join(draft, name));
      syncToDisk(join(draft, name), 'file');
    }
    syncToDisk(draft, 'folder');
    renameOver(draft, this.folder);
    syncToDisk(repository.gitDir, 'folder');
  }

  /** Where the branch was when the run began. A `git reset` during a stop changes ORIG_HEAD, so ours is preferred. */
  async start(): Promise<ObjectId | undefined> {
    const stored = this.read('patchdesk-start') ?? '';
    if (new RegExp(`^([0-9a-f]{${idLength(this.repository.algorithm)}})?\r?\n$`).test(stored))
      return stored.trim() || undefined;
    return resolveCommit(this.repository, 'ORIG_HEAD');
  }

  startAnewAt(commit: ObjectId | undefined): void {
    this.write('patchdesk-start', `${commit ?? ''}\n`);
  }

  mail(number: number): ByteString | undefined {
    return this.read(mailFileName(number));
  }

  /** A stored mail as a letter again. */
  letter(number: number): Letter | undefined {
    const raw = this.mail(number);
    if (raw === undefined) return undefined;
    const [, originalId, exactMessage] =
      /^(\w+)\n([^]*)$/.exec(this.read(`patchdesk-${mailFileName(number)}`) ?? '') ?? [];
    const original =
      originalId && readIfPresent(join(ownPath(this.repository, 'originals'), mailFileName(number)));
    return {
      raw,
      original: original ? toByteString(original) : raw,
      source: this.folder,
      notes: [],
      exactMessage,
      id: originalId,
    };
  }

  /** Stores the current mail taken apart, which is what `--continue` commits. */
  writeCurrent({ info, author }: PatchMail, message: ByteString): void {
    const script = Object.entries(AUTHOR_VARIABLES).map(
      ([field, variable]) => `${variable}=${shellQuote(author[field as keyof Authorship])}\n`,
    );
    this.write('info', describeMailInfo(info));
    this.write('msg', info.body);
    this.write('patch', info.patch);
    this.write('author-script', script.join(''));
    this.writeMessage(message);
  }

  writeMessage(message: ByteString): void {
    this.write('final-commit', message);
  }

  get hasCurrent(): boolean {
    return this.has('final-commit') || this.has('author-script');
  }

  /** As stored at the stop, with whatever the user or a hook has changed since. */
  readCurrent(): { author: Authorship; message: ByteString; patch: ByteString } {
    const [message, script] = ['final-commit', 'author-script'].map((name) => {
      const content = this.read(name);
      if (content === undefined)
        throw new Problem('state', `cannot resume: ${this.path(name)} does not exist.`);
      return content;
    });
    const lines = script?.split('\n') ?? [];
    const [name, email, date] = Object.values(AUTHOR_VARIABLES).map(
      (variable) => shellWords(lines.find((line) => line.startsWith(`${variable}=`)) ?? '')[0],
    );
    if (name === undefined || email === undefined || date === undefined) {
      throw new Problem('state', `could not parse ${this.path('author-script')}`);
    }
    return { author: { name, email, date }, message: message ?? '', patch: this.read('patch') ?? '' };
  }

  /** A run that met staged changes did nothing, so aborting it must not reset them. */
  set metDirtyIndex(met: boolean) {
    if (met) this.write('dirtyindex', 't\n');
    else removeIfPresent(this.path('dirtyindex'));
  }

  get metDirtyIndex(): boolean {
    return this.has('dirtyindex');
  }

  /** Whether HEAD is still where the run left it. */
  isAt(head: ObjectId | undefined): boolean {
    return this.line('abort-safety') === (head ?? '');
  }

  private count(name: string): number {
    if (/^\d{1,9}$/.test(this.line(name))) return Number(this.line(name));
    throw this.damaged(name);
  }

  private damaged(name: string): Problem {
    return new Problem('state', `the stopped run cannot go on: ${this.path(name)} is damaged`, [
      {
        terminal:
          'Its mails are still in that folder. Mend the file, or copy them and run "patchdesk am --abort".',
        window: 'Its mails are still in that folder. Mend the file, or copy them and abort the run.',
      },
    ]);
  }
}
