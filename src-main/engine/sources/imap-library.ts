/** A bundle of its own, which is loaded only for an IMAP source. */
import { webcrypto } from 'node:crypto';
import { ImapFlow } from 'imapflow';

// Node 18 has no such global, and the library expects it.
(globalThis as { crypto?: unknown }).crypto ??= webcrypto;

export { ImapFlow };
