/** Names what happened to the lines that a repair changed. */
import { counted } from '../../../../shared/words';
import { type ByteString, isAscii, trimEnd } from '../../bytes';
import { decodeEntities, plainSpaces, restoreAddresses } from './text';

const CAUSES = {
  tabs: (lines: string) => `tabs had become spaces on ${lines}`,
  wrapped: (lines: string) => `${lines} had been wrapped`,
  noBreakSpaces: (lines: string) => `spaces had become no-break spaces on ${lines}`,
  entities: (lines: string) => `characters had become HTML entities on ${lines}`,
  addresses: (lines: string) => `addresses had been hidden on ${lines}`,
  charset: (lines: string) => `the charset had been changed on ${lines}`,
  lostCr: (lines: string) => `the CRLF line ends had lost their CR on ${lines}`,
  gainedCr: (lines: string) => `the line ends had become CRLF on ${lines}`,
  trailingSpace: (lines: string) => `trailing white space had been changed on ${lines}`,
  spacing: (lines: string) => `the white space had been changed on ${lines}`,
  doubled: () => 'every line end had been doubled',
  counts: () => 'the line counts of a hunk were wrong',
  unnumbered: () => 'an "@@" line had no line numbers',
  headers: () => "a file's header had been altered",
  finalNewline: () => 'the last line end was missing',
};

export type Cause = keyof typeof CAUSES;

export function causesOf(pieces: ByteString[], restored: ByteString): Cause[] {
  if (pieces.length === 0) return ['trailingSpace'];
  const received = pieces.join(' ');
  const count = (text: ByteString, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const plain = plainSpaces(decodeEntities(received));
  const trailing = (text: ByteString): ByteString => text.slice(trimEnd(text).length).replace(/\r$/, '');
  const signs: [Cause, boolean][] = [
    ['wrapped', pieces.length > 1],
    ['tabs', count(trimEnd(restored), /\t/g) > count(received, /\t/g)],
    ['noBreakSpaces', plainSpaces(received) !== received && plainSpaces(restored) === restored],
    [
      'entities',
      decodeEntities(received) !== received && count(received, /&/g) > count(restored, /&[a-z#]\w+;/gi),
    ],
    ['addresses', restoreAddresses(received) !== received && count(restored, /@/g) > count(received, /@/g)],
    [
      'charset',
      !isAscii(plainSpaces(restored)) &&
        plain.replace(/[\0-\x7f]/g, '') !== plainSpaces(restored).replace(/[\0-\x7f]/g, ''),
    ],
    ['lostCr', restored.endsWith('\r') && !received.endsWith('\r')],
    ['gainedCr', received.endsWith('\r') && !restored.endsWith('\r')],
    ['trailingSpace', trailing(plain) !== trailing(restored)],
  ];
  const causes = signs.filter(([, shows]) => shows).map(([cause]) => cause);
  return causes.length > 0 ? causes : ['spacing'];
}

export function describeCauses(causes: Cause[]): string[] {
  return [...new Set(causes)].map((cause) =>
    CAUSES[cause](counted(causes.filter((other) => other === cause).length, 'line')),
  );
}
