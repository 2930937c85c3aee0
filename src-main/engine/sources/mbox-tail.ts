/** Reads what has been appended to an mbox. One that was rewritten is read again from its start. */
import * as fs from 'node:fs';
import { piecesOf } from '../input/pieces';
import { readLetters } from '../input/read';
import { digestOf } from '../queue/diff-print';
import type { Intake } from './intake';
import { startsWithSeparator } from '../mail/mbox';

export interface MboxCursor {
  offset: number;
  /** Of the bytes before that. */
  digest: string;
}

const SAMPLE_BYTES = 8192;

function bytesAt(path: string, start: number, end: number): Buffer {
  const [file, buffer] = [fs.openSync(path, 'r'), Buffer.alloc(end - start)];
  try {
    return buffer.subarray(0, fs.readSync(file, buffer, 0, buffer.length, start));
  } finally {
    fs.closeSync(file);
  }
}

const cursorAt = (path: string, offset: number): MboxCursor => ({
  offset,
  digest: digestOf(bytesAt(path, Math.max(offset - SAMPLE_BYTES, 0), offset).toString('latin1')),
});

export async function syncMbox(path: string, intake: Intake<MboxCursor>): Promise<void> {
  const { size } = fs.statSync(path);
  const { offset: known = 0, digest } = intake.cursor ?? {};
  const isSame = known <= size && cursorAt(path, known).digest === digest;
  if (size === 0 || (isSame && known === size)) return;
  let offset = isSame && startsWithSeparator(bytesAt(path, known, known + SAMPLE_BYTES)) ? known : 0;
  for (const content of piecesOf(path, size, offset)) {
    offset += content.length;
    await intake.take(readLetters({ name: path, content }, { literal: false }));
    await intake.reached(cursorAt(path, offset));
  }
}
