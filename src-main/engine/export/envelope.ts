import { type ByteString, fromText } from '../bytes';
import { formatMailDate } from '../mail/date';
import { type HeaderStyle, formatMailbox, onOneLine, subjectHeader } from '../mail/header-text';
import type { ObjectId } from '../objects/object';
import type { Person, Timestamp } from '../objects/person';
import { Problem } from '../problem';
import type { FormatOptions } from './options';

export interface MailHeading {
  commit: ObjectId;
  /** 0 for the cover letter. */
  number: number;
  sender: Person;
  date: Timestamp;
  title: ByteString;
  declaresCharset: boolean;
}

export interface SeriesFacts {
  /** The "m" of "n/m", if the mails are numbered. */
  total?: number;
  hasCover: boolean;
  style: HeaderStyle;
  messageIdHeader: string;
  /** What follows the commit's ID in each Message-ID. */
  messageIdSuffix: ByteString;
}

export function subjectTag({ subjectPrefix, rfc, reroll }: FormatOptions): string {
  const marked = !rfc
    ? subjectPrefix
    : rfc.startsWith('-')
      ? `${subjectPrefix} ${rfc.slice(1)}`
      : `${rfc} ${subjectPrefix}`;
  return onOneLine(reroll ? `${marked} v${reroll}` : marked);
}

/** Writes the headers of a series' mails. They must be asked for in order, since each may reply to those before. */
export class Envelopes {
  private readonly references: ByteString[] = [];
  private previousId: ByteString | undefined;
  private patchesSoFar = 0;

  constructor(
    private readonly options: FormatOptions,
    private readonly facts: SeriesFacts,
  ) {
    if (options.inReplyTo === undefined) return;
    const id = onOneLine(options.inReplyTo).replace(/^[\s<]+|[\s>]+$/g, '');
    if (id === '') throw new Problem('usage', `insane in-reply-to: ${options.inReplyTo}`);
    this.references.push(fromText(id));
  }

  next({ commit, number, sender, date, title, declaresCharset }: MailHeading, isCover = false): ByteString {
    const { style } = this.facts;
    return [
      `From ${this.options.zeroCommit ? '0'.repeat(commit.length) : commit} Mon Sep 17 00:00:00 2001\n`,
      this.threading(isCover ? undefined : commit),
      `From: ${formatMailbox(sender, 'From: '.length, style)}\n`,
      `Date: ${formatMailDate(date)}\n`,
      subjectHeader(this.prefix(number), title, style),
      declaresCharset
        ? `MIME-Version: 1.0\nContent-Type: text/plain; charset=${style.charset}\nContent-Transfer-Encoding: 8bit\n`
        : '',
      this.extraHeaders(),
    ].join('');
  }

  private prefix(number: number): ByteString {
    const { total } = this.facts;
    if (this.options.keepSubject) return '';
    const position =
      total === undefined ? '' : `${String(number).padStart(String(total).length, '0')}/${total}`;
    const tag = [fromText(subjectTag(this.options)), position].filter(Boolean).join(' ');
    return tag && `[${tag}] `;
  }

  private threading(commit: ObjectId | undefined): ByteString {
    const { references, previousId, facts } = this;
    const { thread } = this.options;
    // A shallow thread has one head: the cover letter, else the mail replied to, else the first patch.
    const followsCover = facts.hasCover && this.patchesSoFar === 0;
    if (previousId && (thread === 'deep' || references.length === 0 || followsCover))
      references.push(previousId);
    if (commit) this.patchesSoFar++;
    if (thread) this.previousId = `${commit ?? 'cover'}.${facts.messageIdSuffix}`;

    const own = thread ? `${facts.messageIdHeader}: <${this.previousId}>\n` : '';
    if (references.length === 0) return own;
    return `${own}In-Reply-To: <${references.at(-1)}>\nReferences: ${references.map((id) => `<${id}>`).join('\n\t')}\n`;
  }

  private extraHeaders(): ByteString {
    const { headers, to, cc } = this.options;
    const recipients = (name: string, list: string[]): string[] =>
      list.length > 0 ? [`${name}: ${list.map(onOneLine).join(',\n    ')}`] : [];
    // A header may be folded, but not continued into another.
    const lines = [
      ...headers.map((header) => header.replace(/[\r\n]+(?![ \t]+\S)/g, ' ')),
      ...recipients('To', to),
      ...recipients('Cc', cc),
    ];
    return fromText(lines.map((line) => `${line}\n`).join(''));
  }
}
