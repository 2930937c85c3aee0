import { gunzipSync } from 'node:zlib';
import { Problem, errorCode } from '../problem';

const MAX_INFLATED_BYTES = 2 ** 30;

/** Undoes what saving or downloading a file does without loss: gzip, a byte-order mark, UTF-16. */
export function decodeFile(raw: Buffer, name: string): Buffer {
  const content = raw[0] === 0x1f && raw[1] === 0x8b ? inflate(raw, name) : raw;
  if (content[0] === 0xef && content[1] === 0xbb && content[2] === 0xbf) return content.subarray(3);
  const order = utf16Order(content);
  if (!order) return content;
  const units = Buffer.from(content.subarray(0, content.length - (content.length % 2)));
  return Buffer.from((order === 'big' ? units.swap16() : units).toString('utf16le').replace(/^\uFEFF/, ''));
}

/** Without a byte-order mark, a mail still starts with ASCII letters, so every other byte is NUL. */
function utf16Order(content: Buffer): 'little' | 'big' | undefined {
  const start = content.toString('latin1', 0, 8);
  if (/^\xff\xfe|^([^\0]\0){4}/.test(start)) return 'little';
  return /^\xfe\xff|^(\0[^\0]){4}/.test(start) ? 'big' : undefined;
}

function inflate(compressed: Buffer, name: string): Buffer {
  try {
    return gunzipSync(compressed, { maxOutputLength: MAX_INFLATED_BYTES });
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') {
      throw new Problem('input', `${name} unpacks to more than 1 GiB`, [
        'Unpack it yourself, and open the result.',
      ]);
    }
    throw new Problem('input', `${name} is a gzip file that is damaged or cut off`, ['Download it again.']);
  }
}
