/** Files as the page can show them. */
import type { BinarySide, FileContents } from '../../../../shared/diff';
import { looksBinary, toText, withoutNewline } from '../../../engine/bytes';
import { linesOf } from '../../../engine/patch/hunks';
import type { Hunk } from '../../../engine/patch/model';

const LARGEST_IMAGE = 20 * 2 ** 20;
const IMAGE_TYPES: [signature: RegExp, type: string][] = [
  [/^\x89PNG/, 'png'],
  [/^\xff\xd8\xff/, 'jpeg'],
  [/^GIF8/, 'gif'],
  [/^RIFF[^]{4}WEBP/, 'webp'],
  [/^BM[^]{4}\0{4}/, 'bmp'],
];

export function binarySide(content: Buffer): BinarySide {
  const head = content.toString('latin1', 0, 16);
  const type =
    content.length <= LARGEST_IMAGE && IMAGE_TYPES.find(([signature]) => signature.test(head))?.[1];
  return {
    size: content.length,
    image: type ? `data:image/${type};base64,${content.toString('base64')}` : undefined,
  };
}

// An editor would take a lone CR for a line end, and count lines otherwise than git.
const forDisplay = (content: Buffer | string): string =>
  toText(content).replaceAll('\r\n', '\n').replaceAll('\r', '␍');

export function wholeContents(before: Buffer | undefined, after: Buffer | undefined): FileContents {
  if ([before, after].some((side) => side && looksBinary(side))) {
    return { kind: 'binary', before: before && binarySide(before), after: after && binarySide(after) };
  }
  const [oldText, newText] = [forDisplay(before ?? ''), forDisplay(after ?? '')];
  const ends = (content: Buffer): string => (content.includes('\r\n') ? 'CRLF' : 'LF');
  const lacksNewline = (text: string): boolean => text !== '' && !text.endsWith('\n');
  const remarks = [
    before &&
      after &&
      ends(before) !== ends(after) &&
      `Line ends change from ${ends(before)} to ${ends(after)}.`,
    !before && after && ends(after) === 'CRLF' && 'Has CRLF line ends.',
    lacksNewline(newText) && !lacksNewline(oldText) && 'No newline at the end of the file.',
    lacksNewline(oldText) &&
      !lacksNewline(newText) &&
      after &&
      'Adds the missing newline at the end of the file.',
  ];
  return {
    kind: 'text',
    before: withoutNewline(oldText),
    after: withoutNewline(newText),
    remark: remarks.filter(Boolean).join(' ') || undefined,
  };
}

/** Without the file: each hunk's two sides, below its "@@" line. */
export function hunkContents(hunks: Hunk[]): FileContents {
  const side = (excluded: '+' | '-'): { text: string; numbers: number[] } => {
    const rows = hunks.flatMap((hunk) => {
      const start = excluded === '+' ? hunk.oldStart : hunk.newStart;
      const lines = linesOf(hunk)
        .filter(({ sign }) => sign !== excluded)
        .map(({ text }, index) => ({ text, number: start + index }));
      return [{ text: hunk.source.slice(0, hunk.source.indexOf('\n')), number: 0 }, ...lines];
    });
    return {
      text: rows.map(({ text }) => withoutNewline(forDisplay(text))).join('\n'),
      numbers: rows.map(({ number }) => number),
    };
  };
  const [before, after] = [side('+'), side('-')];
  return {
    kind: 'text',
    before: before.text,
    after: after.text,
    numbers: { before: before.numbers, after: after.numbers },
  };
}
