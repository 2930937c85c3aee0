import * as fs from 'node:fs';
import type { Letter } from '../mail/letter';
import { MAX_MAIL_BYTES, lastMailStart, mailTooLarge, startsWithSeparator } from '../mail/mbox';
import { Problem } from '../problem';

const PIECE_BYTES = 2 ** 20;
const HEAD_BYTES = 1024;
export const MAX_WHOLE_BYTES = 2 ** 31;

/** `done` and `total` count the source's bytes, or its files. They are equal only in the last piece. */
export interface Piece {
  letters: Letter[];
  done: number;
  total: number;
}

export function headOf(path: string): Buffer {
  const [head = Buffer.alloc(0)] = chunksOf(path, HEAD_BYTES);
  return head;
}

export function* chunksOf(path: string, size = PIECE_BYTES): Generator<Buffer, void, void> {
  const file = fs.openSync(path, 'r');
  try {
    for (;;) {
      const buffer = Buffer.allocUnsafe(size);
      const length = fs.readSync(file, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    fs.closeSync(file);
  }
}

/** As `piecesOf`, for a file that is being unpacked. */
export function* piecesOfChunks(chunks: Iterable<Buffer>, name: string): Generator<Buffer, void, void> {
  let [held, size, enough] = [[] as Buffer[], 0, PIECE_BYTES];
  for (const chunk of chunks) {
    held.push(chunk);
    if ((size += chunk.length) < enough) continue;
    if (startsWithSeparator(Buffer.concat(held, PIECE_BYTES))) {
      const content = Buffer.concat(held);
      const cut = lastMailStart(content);
      if (cut > 0) yield content.subarray(0, cut);
      [held, size] = [[content.subarray(cut)], content.length - cut];
    }
    if (size > MAX_MAIL_BYTES) throw mailTooLarge(name);
    enough = Math.min(Math.max(PIECE_BYTES, 2 * size), MAX_MAIL_BYTES + 1);
  }
  yield Buffer.concat(held);
}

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
