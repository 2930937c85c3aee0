import type { ByteString } from '../bytes';
import { Allowance, damaged } from './allowance';
import { decompressedWhole, isCompressed } from './compression';

const SAMPLE_BYTES = 4096;

/** Undoes what saving or downloading a file does without loss: gzip, xz, base64, a byte-order mark, UTF-16. */
export function decodeFile(raw: Buffer, name: string, allowance = new Allowance(name)): Buffer {
  const unpacked = isCompressed(raw) ? decompressedWhole(raw, name, allowance) : raw;
  const content = fromBase64(unpacked, name) ?? unpacked;
  if (content[0] === 0xef && content[1] === 0xbb && content[2] === 0xbf) return content.subarray(3);
  const order = utf16Order(content);
  if (!order) return content;
  const units = Buffer.from(content.subarray(0, content.length - (content.length % 2)));
  return Buffer.from((order === 'big' ? units.swap16() : units).toString('utf16le').replace(/^\uFEFF/, ''));
}

/** Whether `decodeFile` may change it, which spares most mails a copy. */
export const isEncoded = (content: ByteString): boolean =>
  /^(?:[\0\x1f\xef\xfd-\xff]|[^]\0|[\w+/-]{16})/.test(content);

/** Without a byte-order mark, a mail still starts with ASCII letters, so every other byte is NUL. */
function utf16Order(content: Buffer): 'little' | 'big' | undefined {
  const start = content.toString('latin1', 0, 8);
  if (/^\xff\xfe|^([^\0]\0){4}/.test(start)) return 'little';
  return /^\xfe\xff|^(\0[^\0]){4}/.test(start) ? 'big' : undefined;
}

/** Gerrit and Gitiles serve a patch so. Other text in the same letters decodes to no patch. */
function fromBase64(content: Buffer, name: string): Buffer | undefined {
  const sample = content.toString('latin1', 0, SAMPLE_BYTES);
  if (!/^[\w+/\r\n-]{16,}={0,2}\s*$/.test(sample)) return undefined;
  const start = Buffer.from(sample, 'base64').toString('latin1');
  if (!/^(?:From[ :]|diff -|--- |Index: |commit |Subject: )/m.test(start)) return undefined;
  const text = content.toString('latin1').replace(/[ \t\r\n]/g, '');
  if (/[^\w+/-]/.test(text.replace(/==?$/, '')) || text.length % 4 === 1) throw damaged(name, 'a base64');
  return Buffer.from(text, 'base64');
}
