import * as fs from 'node:fs';
import { join } from 'node:path';
import { type ByteString, toBuffer, toByteString, trim } from '../bytes';
import { readIfPresent, removeIfPresent, renameOver, statIfPresent, writeAtomically } from '../files';
import { resolveCommit } from '../git/refs';
import { type Repository, ownPath } from '../git/repository';
import type { Letter } from '../mail/letter';
import { describeMailInfo } from '../mail/mailinfo';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import type { SessionOptions } from '../plan/options';
import type { Authorship, PatchMail } from '../plan/patch-mail';
import { optionFiles, optionsFromFiles } from './session-options';
import { shellQuote, shellWords } from './shell-words';
import type { StoredMail } from './stored-mail';

const AUTHOR_VARIABLES = {
  name: 'GIT_AUTHOR_NAME',
  email: 'GIT_AUTHOR_EMAIL',
  date: 'GIT_AUTHOR_DATE',
} as const;

export const mailFileName = (number: number): string => String(number).padStart(4, '0');

/** A stopped run, kept in git's own `rebase-apply` folder so that either program can carry it on. */
export class Session {
  readonly folder: string;

  constructor(private readonly repository: Repository) {
    this.folder = join(repository.gitDir, 'rebase-apply');
  }

  get exists(): boolean {
    return this.has('next') && this.has('last') && !this.has('rebasing');
  }

  /** The number of the mail that the run stands at, from 1. */
  get next(): number {
    return parseInt(this.line('next'), 10);
  }

  get last(): number {
    return parseInt(this.line('last'), 10);
  }

  get options(): SessionOptions {
    return optionsFromFiles((name) => this.line(name));
  }

  /** ORIG_HEAD must be set before this: without it, `git am --abort` deletes the branch. */
  create(mails: StoredMail[], options: SessionOptions, start: ObjectId | undefined): void {
    const lines = {
      ...optionFiles(options),
      applying: '',
      'abort-safety': start ?? '',
      next: '1',
      last: String(mails.length),
    };
    // Built aside and renamed, so that the state is there whole or not at all.
    const draft = ownPath(this.repository, 'new-session');
    removeIfPresent(draft);
    fs.mkdirSync(draft, { recursive: true });
    const originals = ownPath(this.repository, 'originals');
    removeIfPresent(originals);
    mails.forEach(({ raw, rewritten }, index) => {
      const name = mailFileName(index + 1);
      fs.writeFileSync(join(draft, name), raw, 'latin1');
      if (!rewritten) return;
      fs.writeFileSync(
        join(draft, `patchdesk-${name}`),
        `${rewritten.letterId}\n${rewritten.message}`,
        'latin1',
      );
      writeAtomically(join(originals, name), toBuffer(rewritten.original));
    });
    for (const [name, line] of Object.entries(lines))
      fs.writeFileSync(join(draft, name), line && `${line}\n`, 'latin1');
    fs.writeFileSync(join(draft, 'patchdesk-start'), `${start ?? ''}\n`);
    renameOver(draft, this.folder);
  }

  remove(): void {
    if (!statIfPresent(this.folder)) return;
    const trash = ownPath(this.repository, 'old-session');
    removeIfPresent(trash);
    fs.mkdirSync(ownPath(this.repository, ''), { recursive: true });
    renameOver(this.folder, trash);
    removeIfPresent(trash);
  }

  /** Where the branch was when the run began. A `git reset` during a stop changes ORIG_HEAD, so ours is preferred. */
  async start(): Promise<ObjectId | undefined> {
    if (this.has('patchdesk-start')) return this.line('patchdesk-start') || undefined;
    return resolveCommit(this.repository, 'ORIG_HEAD');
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

  advanceTo(next: number, head: ObjectId | undefined): void {
    for (const name of ['author-script', 'final-commit']) removeIfPresent(this.path(name));
    this.write('abort-safety', head ? `${head}\n` : '');
    this.write('next', `${next}\n`);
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

  path(name: string): string {
    return join(this.folder, name);
  }

  read(name: string): ByteString | undefined {
    const content = readIfPresent(this.path(name));
    return content && toByteString(content);
  }

  private has(name: string): boolean {
    return statIfPresent(this.path(name)) !== undefined;
  }

  private line(name: string): ByteString {
    return trim(this.read(name) ?? '');
  }

  private write(name: string, content: ByteString): void {
    writeAtomically(this.path(name), toBuffer(content));
  }
}
