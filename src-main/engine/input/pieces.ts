import * as fs from 'node:fs';
import { MAX_MAIL_BYTES, lastMailStart, startsWithSeparator } from '../mail/mbox';
import { Problem } from '../problem';

const PIECE_BYTES = 2 ** 20;
export const MAX_WHOLE_BYTES = 2 ** 31;

/**
 * A long mailbox in pieces that each hold whole mails, so that it is never in memory twice. Any other file is one
 * piece. A piece is good only until the next is asked for. `start` is where a mail begins.
 */
export function* piecesOf(path: string, size: number, start = 0): Generator<Buffer, void, void> {
  if (size <= PIECE_BYTES) return yield fs.readFileSync(path).subarray(start);
  const file = fs.openSync(path, 'r');
  try {
    let buffer = Buffer.allocUnsafe(PIECE_BYTES);
    let filled = fs.readSync(file, buffer, 0, PIECE_BYTES, start);
    let position = start + filled;
    if (!startsWithSeparator(buffer.subarray(0, filled))) {
      if (size < MAX_WHOLE_BYTES) return yield fs.readFileSync(path);
      throw new Problem('input', `${path} holds more than 2 GiB, and is no plain mbox`, [
        'Unpack it, or save a smaller part of the archive.',
      ]);
    }
    for (let read = filled; read > 0; filled += read) {
      const cut = lastMailStart(buffer.subarray(0, filled));
      if (cut > 0) {
        yield buffer.subarray(0, cut);
        filled = buffer.copy(buffer, 0, cut, filled);
      } else if (filled > MAX_MAIL_BYTES) break;
      else if (filled === buffer.length)
        buffer = Buffer.concat([buffer], Math.min(filled * 4, MAX_MAIL_BYTES + PIECE_BYTES));
      read = fs.readSync(file, buffer, filled, buffer.length - filled, position);
      position += read;
    }
    yield buffer.subarray(0, filled);
  } finally {
    fs.closeSync(file);
  }
}
