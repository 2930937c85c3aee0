/** What mail clients and web pages do to a line, and the ways back. */
import { type ByteString, fromText, isAscii, toText } from '../../bytes';

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'", nbsp: '\u00a0' };
const ENTITY = /&(lt|gt|amp|quot|apos|nbsp|#\d{1,6}|#x[0-9a-f]{1,5});/gi;

export function decodeEntities(line: ByteString): ByteString {
  return line.replace(ENTITY, (_, name: string) =>
    fromText(ENTITIES[name.toLowerCase()] ?? String.fromCodePoint(Number(name.replace('#', '0')))),
  );
}

/** No-break spaces, in UTF-8, Latin-1 or HTML, become plain ones. A lone 0xA0 after a high byte is part of a letter. */
export function plainSpaces(line: ByteString): ByteString {
  if (!/[\xa0&]/.test(line)) return line;
  return line.replace(/\xc2\xa0|&nbsp;|&#160;|(?<![\x80-\xff])(\xa0+)/g, (_, run?: string) =>
    ' '.repeat(run?.length ?? 1),
  );
}

export function restoreAddresses(line: ByteString): ByteString {
  return line.replace(/(?<=[\w.+-]) at (?=[\w-]+\.[\w-])/g, '@');
}

/** What is left of a line when all that damage can change is taken away. Equal skeletons are the same line. */
export function skeleton(line: ByteString): string {
  let text = line;
  for (let round = 0; round < 3 && text.includes('&'); round++) text = decodeEntities(text);
  text = plainSpaces(text);
  return (isAscii(text) ? text : toText(text).replace(/[^\0-\x7f]/gu, '?'))
    .replace(/[ \t\r\n]/g, '')
    .replaceAll('@', 'at');
}

export interface TabStyle {
  width: number;
  /** The column at which the line starts: 1 in a mail, after its sign. Absent where each tab became `width` spaces. */
  origin?: number;
  /** Which spaces to turn back: the indent, also longer runs inside the line, or every run that could be a tab. */
  reach: 'indent' | 'runs' | 'all';
}

export function restoreTabs(line: ByteString, { width, origin, reach }: TabStyle): ByteString {
  let [measured, columns] = [0, 0];
  return line.replace(reach === 'indent' ? /^ +/g : / +/g, (run: string, offset: number) => {
    if (reach === 'runs' && offset > 0 && run.length < 2) return run;
    if (origin === undefined)
      return '\t'.repeat(Math.floor(run.length / width)) + ' '.repeat(run.length % width);
    columns += toText(line.slice(measured, offset)).length;
    measured = offset;
    const start = origin + columns;
    const end = start + run.length;
    const tabs = Math.floor(end / width) - Math.floor(start / width);
    return tabs === 0 ? run : '\t'.repeat(tabs) + ' '.repeat(end % width);
  });
}
