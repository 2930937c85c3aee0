/** From patch files or drafts to the mails that will go, each with its envelope. Nothing is sent here. */
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { COVER_PLACEHOLDERS } from '../../../shared/export';
import { type ByteString, fromText, toBuffer, toText } from '../bytes';
import { withScratchFolder } from '../files';
import { oneOf } from '../git/config';
import { readCommitter } from '../git/identity';
import type { Surroundings } from '../git/repository';
import { formatMailDate } from '../mail/date';
import { type Header, headerValue } from '../mail/headers';
import { headerText } from '../mail/readings';
import { addressHeader, distinctPeople, peopleIn, showPerson } from '../mail/recipients';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import { signerIn } from '../signatures/signing';
import { addressBook } from './aliases';
import { type Recipients, foundRecipients, headersFrom, inFields } from './recipients';
import type { SendSettings } from './settings';
import { TRANSFER_ENCODINGS, type Unsent, takeApart, wireForm } from './wire';

export interface MailFile {
  name: string;
  content: ByteString;
}

export interface Prepared {
  messageId: string;
  subject: string;
  /** For display. */
  to: string[];
  cc: string[];
  bcc: string[];
  envelope: { from: string; to: string[] };
  content: ByteString;
}

export interface Preparing {
  /** Answers go to whom they name, and to the configured Bcc, as they are threaded. Patches follow all of `sendemail.*`. */
  kind: 'patches' | 'answers';
  inReplyTo?: string;
  /** Of an earlier try, whose thread goes on. */
  messageIds?: string[];
  force?: boolean;
  /** For each mail, where the user has chosen them. Only the configured Bcc is added. */
  recipients?: Recipients[];
}

const idsIn = (value = ''): string[] =>
  value.match(/(?<=<)[^<>\s]+(?=>)/g) ?? value.match(/[^<>\s]+/g)?.slice(0, 1) ?? [];

export async function senderIn(where: Surroundings, settings: SendSettings): Promise<Person> {
  const from = settings.string('from');
  const [given] = from ? addressBook(settings, where.git.cwd)([from]) : [];
  if (given) return given;
  const { name, email } = await readCommitter(where);
  return { name, email };
}

function dateAt(seconds: number): string {
  const minutes = -new Date(seconds * 1000).getTimezoneOffset();
  const digits = String(Math.floor(Math.abs(minutes) / 60) * 100 + (Math.abs(minutes) % 60)).padStart(4, '0');
  return formatMailDate({ seconds, zone: (minutes < 0 ? '-' : '+') + digits });
}

/** Follows git: a file's own In-Reply-To wins, and later mails hang from the first, or each from the one before. */
class Threading {
  private inReplyTo: string | undefined;
  private references: string[];
  private count = 0;

  constructor(
    private readonly given: string | undefined,
    private readonly style: { threads: boolean; chains: boolean },
  ) {
    [this.inReplyTo, this.references] = [given, given ? [given] : []];
  }

  next(headers: Header[], messageId: string): { inReplyTo?: string; references: string[] } {
    const { threads, chains } = this.style;
    if (!this.given || threads) {
      const [[parent], above] = [
        idsIn(headerValue(headers, 'in-reply-to')),
        idsIn(headerValue(headers, 'references')),
      ];
      this.inReplyTo = parent ?? this.inReplyTo;
      this.references = above.length > 0 ? above : this.references;
    }
    const own = { inReplyTo: this.inReplyTo, references: this.references };
    if (threads && (chains || !this.inReplyTo || this.count === 0))
      [this.inReplyTo, this.references] = [messageId, [...this.references, messageId]];
    else if (!threads && !this.given) [this.inReplyTo, this.references] = [undefined, []];
    this.count++;
    return own;
  }
}

async function compose(
  where: Surroundings,
  settings: SendSettings,
  mails: [Unsent, string][],
  how: Preparing,
): Promise<Prepared[]> {
  const arePatches = how.kind === 'patches';
  const [sender, people] = [await senderIn(where, settings), addressBook(settings, where.git.cwd)];
  const listed = (key: string): Person[] =>
    (arePatches && !how.recipients) || key === 'bcc' ? people(settings.all(key)) : [];
  const [common, bcc] = [{ to: listed('to'), cc: listed('cc') }, listed('bcc')];
  const envelopeSender = settings.string('envelopeSender') ?? 'auto';
  const [from = sender] = envelopeSender === 'auto' ? [] : people([envelopeSender]);
  const replyTo = addressHeader('', people(settings.all('replyTo').slice(-1))).slice(2, -1);
  if (/[\r\n]/.test(how.inReplyTo ?? ''))
    throw new Problem('input', 'the Message-ID to reply to holds a line end');
  const threading = new Threading(idsIn(how.inReplyTo && fromText(how.inReplyTo))[0], {
    threads: arePatches && (settings.boolean('thread') ?? true),
    chains: settings.boolean('chainReplyTo') ?? false,
  });
  const sign = arePatches ? signerIn(where, sender) : undefined;
  // A second apart, so that they sort in order.
  const start = Math.floor(Date.now() / 1000) - mails.length + 1;
  const stamp = `${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}.${randomBytes(5).toString('hex')}`;

  const prepared: Prepared[] = [];
  for (const [index, [file, path]] of mails.entries()) {
    const mail = arePatches
      ? { ...file, headers: [...file.headers, ...(await headersFrom(where, settings, path))] }
      : { ...file, author: undefined };
    const subject = toText(headerText(mail.headers, 'subject'));
    if (subject.includes(COVER_PLACEHOLDERS.subject) && !how.force)
      throw new Problem('input', `${mail.name} still has the subject ${COVER_PLACEHOLDERS.subject}`, [
        { terminal: 'Write the cover letter, or send it with --force.', window: 'Write the cover letter.' },
      ]);
    const own =
      how.recipients?.[index] ??
      (arePatches
        ? inFields(await foundRecipients(where, settings, sender, mail, path))
        : { to: peopleIn(mail.headers, 'to'), cc: peopleIn(mail.headers, 'cc') });
    const lendsRecipients = index === 0 && arePatches && !how.recipients;
    const to = distinctPeople([...common.to, ...own.to]);
    const cc = distinctPeople([...common.cc, ...own.cc], to);
    if (lendsRecipients && settings.boolean('toCover')) common.to = to;
    if (lendsRecipients && settings.boolean('ccCover')) common.cc = cc;
    if (to.length + bcc.length === 0 && cc.every(({ email }) => email === sender.email))
      throw new Problem('input', `"${subject}" has no recipient`, [
        { terminal: 'Name one with --to, or in sendemail.to.', window: 'Name one under To.' },
      ]);

    const messageId =
      how.messageIds?.[index] ??
      idsIn(headerValue(mail.headers, 'message-id'))[0] ??
      `${stamp}-${index + 1}-${sender.email}`;
    const content = wireForm(mail, {
      ...{ sender, to, cc, messageId, date: dateAt(start + index) },
      ...threading.next(mail.headers, messageId),
      more: replyTo ? [{ name: 'reply-to', value: replyTo }] : [],
      encoding: oneOf(
        settings.string('transferEncoding') ?? 'auto',
        TRANSFER_ENCODINGS,
        'sendemail.transferEncoding',
      ),
      charset: /^[\w.:-]+$/.exec(settings.string('assume8bitEncoding') ?? '')?.[0] ?? 'UTF-8',
    });
    prepared.push({
      ...{ messageId, subject, to: to.map(showPerson), cc: cc.map(showPerson), bcc: bcc.map(showPerson) },
      envelope: {
        from: toText(from.email),
        to: distinctPeople([...to, ...cc, ...bcc]).map(({ email }) => toText(email)),
      },
      content: sign ? await sign(content) : content,
    });
  }
  return prepared;
}

async function validate({ git }: Surroundings, paths: string[], mails: Prepared[]): Promise<void> {
  if (!(await git.optionalLine(['rev-parse', '--git-dir']))) return;
  for (const [index, path] of paths.entries()) {
    const { content = '', subject } = mails[index] ?? {};
    writeFileSync(`${path}.headers`, content.slice(0, content.indexOf('\n\n') + 1), 'latin1');
    const counted = git.with({
      GIT_SENDEMAIL_FILE_COUNTER: String(index + 1),
      GIT_SENDEMAIL_FILE_TOTAL: String(paths.length),
    });
    const { code, stderr } = await counted.attempt([
      'hook',
      'run',
      '--ignore-missing',
      'sendemail-validate',
      '--',
      path,
      `${path}.headers`,
    ]);
    if (code !== 0)
      throw new Problem(
        'hook',
        `the sendemail-validate hook rejected "${subject}"\n${stderr.trim()}`.trim(),
        ['Nothing was sent.'],
      );
  }
}

/** Lends `work` a copy of each mail as a file, since commands and hooks take one. */
export function withMailFiles<T>(files: MailFile[], work: (paths: string[]) => Promise<T>): Promise<T> {
  return withScratchFolder(join(tmpdir(), 'patchdesk-send-'), (folder) =>
    work(
      files.map(({ name, content }, index) => {
        // get_maintainer.pl wrappers tell a cover letter by its name.
        const path = join(folder, String(index), name.split(/[\\/]/).at(-1) || 'mail');
        mkdirSync(join(folder, String(index)));
        writeFileSync(path, toBuffer(content));
        return path;
      }),
    ),
  );
}

export function prepareMails(
  where: Surroundings,
  settings: SendSettings,
  files: MailFile[],
  how: Preparing,
): Promise<Prepared[]> {
  return withMailFiles(files, async (paths) => {
    const read = (): string[] => paths.map((path) => readFileSync(path, 'latin1'));
    const composed = (contents: string[]): Promise<Prepared[]> =>
      compose(
        where,
        settings,
        contents.map((content, index) => [takeApart(files[index]?.name ?? '', content), paths[index] ?? '']),
        how,
      );
    const mails = await composed(read());
    if (how.kind !== 'patches' || settings.boolean('validate') === false) return mails;
    await validate(where, paths, mails);
    // The hook may change a file, as patatt's does to sign it.
    return read().every((content, index) => content === files[index]?.content) ? mails : composed(read());
  });
}
