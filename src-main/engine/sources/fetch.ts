/** The mail at one address. */
import { messageIdOf } from '../../../shared/address';
import { fromText } from '../bytes';
import type { Letter } from '../mail/letter';
import { Problem } from '../problem';
import { archivesToAsk, findThread } from './archives';
import { lettersOf } from './intake';
import { type Link, linkOf, shownAddress } from './links';
import { readPatchworkPage } from './patchwork-pages';
import { readThread } from './public-inbox';
import { urlIn } from './settings';
import type { Web } from './web';

export interface Fetched {
  letters: Letter[];
  /** The mail that the address names. */
  messageId?: string;
  /** It is a thread, with replies and in no order, and not a file of patches. */
  isThread: boolean;
}

function linkAt(address: string): Link {
  const messageId = messageIdOf(address);
  if (messageId) return { kind: 'message-id', messageId };
  const url = /^https?:\/\//i.test(address) ? urlIn(address) : undefined;
  if (url) return linkOf(url);
  throw new Problem('usage', `"${address}" is neither a link nor a Message-ID`, [
    'A link begins with https:// or http://, and a Message-ID looks like <name@host>.',
  ]);
}

async function readFile(web: Web, { url, isBase64 }: Extract<Link, { kind: 'file' }>): Promise<Letter[]> {
  const content = await web.download(url);
  const isEncoded = isBase64 && /^[A-Za-z0-9+/=\r\n]+$/.test(content.toString('latin1', 0, 200));
  return lettersOf(
    isEncoded ? Buffer.from(content.toString('latin1'), 'base64') : content,
    shownAddress(url),
  );
}

export async function fetchAddress(web: Web, address: string): Promise<Fetched> {
  const link = linkAt(address);
  if (link.kind === 'file') return { letters: await readFile(web, link), isThread: link.isThread ?? false };
  const thread = (letters: Letter[]): Fetched => ({
    ...{ letters, isThread: true },
    messageId: link.messageId && fromText(link.messageId),
  });
  if (link.kind === 'message-id')
    return thread(await findThread(web, archivesToAsk(web.surroundings.config), link.messageId));
  try {
    return thread(
      await (link.kind === 'patchwork'
        ? readPatchworkPage(web, link)
        : readThread(web, link.base, link.messageId)),
    );
  } catch (error) {
    if (!(error instanceof Problem) || !['not-found', 'web-page'].includes(error.kind)) throw error;
    // It may only look like such a page, and be a file.
    const letters = await readFile(web, { kind: 'file', url: new URL(address) }).catch(() => undefined);
    if (letters) return { letters, isThread: false };
    throw error;
  }
}
