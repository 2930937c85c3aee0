import { type MailOutline, messageIdIn } from './summary';

/** Gives the content of the cover letter, or else the first patch, that a numbered patch was sent below. */
function contextsAmong(all: MailOutline[]): (mail: MailOutline) => string | undefined {
  const posted = new Map(all.filter(({ isReply }) => !isReply).map((mail) => [mail.messageId, mail]));
  return (mail) => {
    let top = mail;
    for (let above: MailOutline | undefined = mail; above; above = posted.get(above.ancestors[0] ?? '')) {
      if (above !== mail && !((above.number ?? Infinity) < (top.number ?? 0))) break;
      top = above;
    }
    return top === mail ? undefined : top.fingerprint;
  };
}

/** The mails of an input by Message-ID, without their duplicates. */
export class Threads {
  readonly mails: MailOutline[] = [];
  readonly duplicates: MailOutline[] = [];
  /** By each letter's ID: the mail itself, or the one that it duplicates. */
  readonly keptFor = new Map<string, MailOutline>();
  private readonly byId = new Map<string, MailOutline>();

  /** With `areDistinct`, two mails with one Message-ID are known to differ, and both count. */
  constructor(all: MailOutline[], areDistinct = false) {
    const byContent = new Map<string, MailOutline[]>();
    const contextOf = contextsAmong(all);
    for (const mail of all) {
      // The same words in reply to two patches are two replies; a patch that comes again later in its own file is meant again.
      const key =
        mail.fingerprint +
        (mail.isReply || !(mail.hasDiff || mail.number !== undefined) ? `${mail.messageId ?? mail.id}` : '');
      const sameId = areDistinct ? undefined : this.byId.get(mail.messageId ?? '');
      // A patch that has not changed belongs to each version that it was sent with.
      const sameContent = byContent
        .get(key)
        ?.findLast((other) => !contextOf(mail) || !contextOf(other) || contextOf(mail) === contextOf(other));
      const earlier = (sameId?.title === mail.title ? sameId : undefined) ?? sameContent;
      const isRepeat =
        earlier &&
        (mail.messageId !== undefined ||
          earlier.id === mail.id ||
          earlier.letter.source !== mail.letter.source);
      const kept = isRepeat ? earlier : mail;
      (isRepeat ? this.duplicates : this.mails).push(mail);
      this.keptFor.set(mail.id, kept);
      if (kept !== sameContent && !byContent.get(key)?.push(kept)) byContent.set(key, [kept]);
      for (const id of [mail.messageId, messageIdIn(mail.letter.carrierId)])
        if (id && !this.byId.has(id)) this.byId.set(id, kept);
    }
  }

  named(messageId: string): MailOutline | undefined {
    return this.byId.get(messageId);
  }

  parentOf(mail: MailOutline): MailOutline | undefined {
    return mail.ancestors.map((id) => this.byId.get(id)).find((parent) => parent && parent !== mail);
  }

  /** The mails above `mail` that the input has, the nearest first. */
  above(mail: MailOutline): MailOutline[] {
    const chain = new Set([mail]);
    for (let parent = this.parentOf(mail); parent && !chain.has(parent); parent = this.parentOf(parent))
      chain.add(parent);
    return [...chain].slice(1);
  }
}
