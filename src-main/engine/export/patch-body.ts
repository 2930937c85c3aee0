import type { ByteString } from '../bytes';
import type { FormatOptions } from './options';

/** What follows a patch's commit message. */
export interface PatchParts {
  /** Notes and comparisons that go between `---` and the diffstat, each with its final line end. */
  commentary: ByteString[];
  /** The diffstat, if any, an empty line, and the diff. */
  diff: ByteString;
  /** What follows the diff, ahead of the signature. */
  appendix: ByteString;
  fileName: string;
}

const BOUNDARY_DASHES = '-'.repeat(12);

/** These end the headers, and open the part that holds the message. */
export function attachmentHeaders(boundary: string): ByteString {
  return [
    'MIME-Version: 1.0',
    `Content-Type: multipart/mixed; boundary="${BOUNDARY_DASHES}${boundary}"`,
    '',
    'This is a multi-part message in MIME format.',
    `--${BOUNDARY_DASHES}${boundary}`,
    'Content-Type: text/plain; charset=UTF-8; format=fixed',
    'Content-Transfer-Encoding: 8bit',
    '\n',
  ].join('\n');
}

export function signatureBlock(signature: ByteString): ByteString {
  return signature && `-- \n${signature}${signature.endsWith('\n') ? '' : '\n'}\n`;
}

export function belowMessage(
  { commentary, diff, appendix, fileName }: PatchParts,
  attach: FormatOptions['attach'],
  signature: ByteString,
): ByteString {
  const diffStart = diff.startsWith('diff --git ') ? 0 : diff.indexOf('\n\ndiff --git ') + 2;
  const [stat, changes] = diffStart === 1 ? [diff, ''] : [diff.slice(0, diffStart), diff.slice(diffStart)];
  const remarks = commentary.length > 0 ? `---\n${commentary.join('\n')}` : '';
  const gap = diff === '' ? '' : stat.startsWith(' ') && !remarks ? '---\n' : '\n';
  if (!attach) return remarks + gap + stat + changes + appendix + signatureBlock(signature);

  const delimiter = `\n--${BOUNDARY_DASHES}${attach.boundary}`;
  const partHeaders = [
    delimiter,
    `Content-Type: text/x-patch; name="${fileName}"`,
    'Content-Transfer-Encoding: 8bit',
    `Content-Disposition: ${attach.disposition}; filename="${fileName}"`,
    '\n',
  ].join('\n');
  return `${remarks}${gap}${stat}${changes && partHeaders}${changes}${appendix}${delimiter}--\n\n\n`;
}
