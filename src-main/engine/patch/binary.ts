import { inflateSync } from 'node:zlib';
import { type ByteString, withoutNewline } from '../bytes';
import { MAX_BLOB_BYTES } from '../objects/delta';
import type { LineCursor } from './cursor';
import type { BinaryHunk, FilePatch } from './model';

const BASE_85 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const LINE_LENGTHS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const DIGIT_VALUES = Int8Array.from({ length: 256 }, (_, code) => BASE_85.indexOf(String.fromCharCode(code)));

/** Reads the binary part of a file's patch, if the cursor stands at one. */
export function readBinary(cursor: LineCursor): FilePatch['binary'] {
  if (/^(Binary files|Files) [^\n]* differ\n$/.test(cursor.line)) {
    cursor.take();
    return {};
  }
  if (cursor.line !== 'GIT binary patch\n') return undefined;
  cursor.take();
  const forward = readBinaryHunk(cursor);
  if (!forward) throw cursor.corrupt('unrecognized binary patch');
  return { forward, reverse: readBinaryHunk(cursor) };
}

function readBinaryHunk(cursor: LineCursor): BinaryHunk | undefined {
  const header = /^(literal|delta) (\d+)/.exec(cursor.line);
  if (!header) return undefined;
  const size = Number(header[2]);
  if (size > MAX_BLOB_BYTES) throw cursor.corrupt('a binary file of more than 1 GiB');
  cursor.take();

  const chunks: Buffer[] = [];
  for (; cursor.line !== '\n'; cursor.take()) {
    const chunk = decodeLine(withoutNewline(cursor.line));
    if (!chunk)
      throw cursor.corruptLine(
        'corrupt binary patch',
        cursor.atEnd ? ['The patch ends in the middle of its data. It was probably cut off.'] : [],
      );
    chunks.push(chunk);
  }
  const data = inflate(Buffer.concat(chunks), size);
  if (data?.length !== size) throw cursor.corrupt('corrupt binary patch');
  cursor.take();
  return { method: header[1] === 'literal' ? 'literal' : 'delta', data };
}

function inflate(deflated: Buffer, size: number): Buffer | undefined {
  try {
    return inflateSync(deflated, { maxOutputLength: size + 1 });
  } catch {
    return undefined;
  }
}

/** A letter gives the line's byte count; each five digits after it are four bytes. */
function decodeLine(line: ByteString): Buffer | undefined {
  const length = LINE_LENGTHS.indexOf(line.charAt(0)) + 1;
  const groups = Math.ceil(length / 4);
  if (length === 0 || line.length !== 1 + groups * 5) return undefined;
  const bytes = Buffer.allocUnsafe(groups * 4);
  for (let group = 0; group < groups; group++) {
    let value = 0;
    for (let index = 1 + group * 5; index < 6 + group * 5; index++) {
      const digit = DIGIT_VALUES[line.charCodeAt(index)] ?? -1;
      if (digit < 0) return undefined;
      value = value * 85 + digit;
    }
    if (value > 0xffffffff) return undefined;
    bytes.writeUInt32BE(value, group * 4);
  }
  return bytes.subarray(0, length);
}
