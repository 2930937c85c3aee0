import type { LineCheck } from '../../../shared/diff';
import { isAscii, toText } from '../bytes';
import { MODE } from '../objects/paths';
import { linesOf } from '../patch/hunks';
import type { FilePatch } from '../patch/model';
import type { WhitespaceFinding } from '../patch/whitespace-report';

const BIDIRECTIONAL = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/;
const INVISIBLE = /[\u00ad\u180e\u200b\u2060-\u2064\u3164\ufeff\u{e0000}-\u{e007f}]/u;
const MOST_PER_FILE = 50;

const codePoint = (char: string): string =>
  `U+${(char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;

/** What a reviewer should look at twice in one file's patch. */
export function checkFile(patch: FilePatch, whitespace: WhitespaceFinding[]): LineCheck[] {
  const checks: LineCheck[] = [];
  if (patch.newMode === MODE.executable && patch.oldMode !== MODE.executable)
    checks.push({ text: 'Becomes executable' });
  if (patch.newMode === MODE.symlink && patch.kind === 'create')
    checks.push({ text: 'Adds a symbolic link' });

  const errorsAt = new Map(whitespace.map(({ patchLine, errors }) => [patchLine, errors]));
  for (const { sign, text, patchLine } of patch.hunks.flatMap(linesOf)) {
    if (sign !== '+') continue;
    const note = (what: string): number => checks.push({ patchLine, text: what });
    const errors = errorsAt.get(patchLine);
    if (errors) note(errors.join(', '));
    if (/^(<{7}|>{7})( |\r?\n)/.test(text)) note('A conflict marker');
    const line = isAscii(text) ? '' : toText(text);
    const [turning, hidden] = [BIDIRECTIONAL.exec(line)?.[0], INVISIBLE.exec(line)?.[0]];
    if (turning)
      note(
        `A bidirectional control character, ${codePoint(turning)}, which can make the line read otherwise than it runs`,
      );
    if (hidden) note(`An invisible character, ${codePoint(hidden)}`);
  }
  return checks.slice(0, MOST_PER_FILE);
}
