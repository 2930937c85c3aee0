import { type MailSummary, messageIdIn } from './summary';

/** The mails of an input by Message-ID, without their duplicates. */
export class Threads {
  readonly mails: MailSummary[] = [];
  readonly duplicates: MailSummary[] = [];
  /** By each letter's ID: the mail itself, or the one that it duplicates. */
  readonly keptFor = new Map<string, MailSummary>();
  private readonly byId = new Map<string, MailSummary>();

  constructor(all: MailSummary[]) {
    const byContent = new Map<string, MailSummary>();
    for (const mail of all) {
      // The same words in reply to two patches are two replies; a patch that comes again later in its own file is meant again.
      const key =
        mail.fingerprint +
        (mail.isReply || !(mail.hasDiff || mail.number !== undefined) ? `${mail.messageId ?? mail.id}` : '');
      const sameId = this.byId.get(mail.messageId ?? '');
      const earlier = (sameId?.title === mail.title ? sameId : undefined) ?? byContent.get(key);
      const isRepeat =
        earlier &&
        (mail.messageId !== undefined ||
          earlier.id === mail.id ||
          earlier.letter.source !== mail.letter.source);
      const kept = isRepeat ? earlier : mail;
      (isRepeat ? this.duplicates : this.mails).push(mail);
      this.keptFor.set(mail.id, kept);
      byContent.set(key, kept);
      for (const id of [mail.messageId, messageIdIn(mail.letter.carrierId)])
        if (id && !this.byId.has(id)) this.byId.set(id, kept);
    }
  }

  parentOf(mail: MailSummary): MailSummary | undefined {
    return mail.ancestors.map((id) => this.byId.get(id)).find((parent) => parent && parent !== mail);
  }

  /** The mails above `mail` that the input has, the nearest first. */
  above(mail: MailSummary): MailSummary[] {
    const chain = new Set([mail]);
    for (let parent = this.parentOf(mail); parent && !chain.has(parent); parent = this.parentOf(parent))
      chain.add(parent);
    return [...chain].slice(1);
  }
}
