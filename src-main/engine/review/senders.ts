/** Who is behind a sender that a mailing list has rewritten as "Name via list". The user says it once, in git's config. */
import { fromText, toText } from '../bytes';
import type { Config } from '../git/config';
import { parseAddress } from '../mail/address';
import type { MailInfo } from '../mail/mailinfo';
import { senderBehindList } from '../mail/readings';
import { formatPerson } from '../objects/commit';
import type { Person } from '../objects/person';

export const SENDER_SECTION = 'patchdesk-sender';

export const isRewritten = ({ name }: Person): boolean => / via /.test(name);

/** The list's address is everyone's, so the one that it left in another header tells namesakes apart. */
export function rewrittenSender({ author, headers }: MailInfo): string | undefined {
  if (!author || !isRewritten(author)) return undefined;
  const email = senderBehindList(headers)?.email ?? author.email;
  return toText(formatPerson({ name: author.name, email })).replace(/[\0-\x1f]/g, ' ');
}

export function rememberedAuthor(config: Config, info: MailInfo): Person | undefined {
  const sender = rewrittenSender(info);
  const author = sender && config.string(`${SENDER_SECTION}.${sender}.author`);
  return author ? parseAddress(fromText(author)) : undefined;
}

export const rememberedAuthors = ({ entries }: Config): { sender: string; author: string }[] =>
  entries.flatMap(([key, author]) =>
    author && key.startsWith(`${SENDER_SECTION}.`) && key.endsWith('.author')
      ? { sender: key.slice(SENDER_SECTION.length + 1, -'.author'.length), author }
      : [],
  );
