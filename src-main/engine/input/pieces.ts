import * as fs from 'node:fs';
import { MAX_MAIL_BYTES, lastMailStart, startsWithSeparator } from '../mail/mbox';

const FIRST_PIECE_BYTES = 2 ** 20;
const PIECE_BYTES = 8 * 2 ** 20;

/**
 * A long mailbox in pieces that each hold whole mails, so that it is never in memory twice. Any other file is one
 * piece. A piece is good only until the next is asked for.
 */
export function* piecesOf(path: string, size: number): Generator<Buffer, void, void> {
  if (size <= PIECE_BYTES) return yield fs.readFileSync(path);
  const file = fs.openSync(path, 'r');
  try {
    let buffer = Buffer.allocUnsafe(PIECE_BYTES);
    let filled = fs.readSync(file, buffer, 0, FIRST_PIECE_BYTES, null);
    if (!startsWithSeparator(buffer.subarray(0, filled))) return yield fs.readFileSync(path);
    for (let read = filled; read > 0; filled += read) {
      const cut = lastMailStart(buffer.subarray(0, filled));
      if (cut > 0) {
        yield buffer.subarray(0, cut);
        filled = buffer.copy(buffer, 0, cut, filled);
      } else if (filled > MAX_MAIL_BYTES) break;
      else if (filled === buffer.length)
        buffer = Buffer.concat([buffer], Math.min(filled * 4, MAX_MAIL_BYTES + PIECE_BYTES));
      read = fs.readSync(file, buffer, filled, buffer.length - filled, null);
    }
    yield buffer.subarray(0, filled);
  } finally {
    fs.closeSync(file);
  }
}
