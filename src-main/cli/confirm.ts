import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { AmHost } from '../engine/am/host';
import { toByteString } from '../engine/bytes';
import { openInEditor } from '../engine/git/editor';
import type { Repository } from '../engine/git/repository';
import { Problem } from '../engine/problem';
import { harmless, writeRaw } from './terminal';

const RULE = '--------------------------\n';
const ANSWERS = { y: 'apply', n: 'skip', a: 'apply-all' } as const;

/** The questions of `am -i`. */
export function terminalConfirmation(repository: Repository): {
  confirm: NonNullable<AmHost['confirm']>;
  close(): void;
} {
  const input = createInterface({ input: process.stdin, terminal: false });
  const lines = input[Symbol.asyncIterator]();
  const show = (file: string): string => harmless(toByteString(readFileSync(file)));

  const confirm: AmHost['confirm'] = async (messageFile, patchFile) => {
    for (;;) {
      writeRaw(
        `Commit Body is:\n${RULE}${show(messageFile)}${RULE}Apply? [y]es/[n]o/[e]dit/[v]iew patch/[a]ccept all: `,
      );
      const line = await lines.next();
      if (line.done) throw new Problem('usage', 'unable to read from stdin; aborting');
      const letter = line.value.charAt(0).toLowerCase();
      if (letter === 'y' || letter === 'n' || letter === 'a') return ANSWERS[letter];
      if (letter === 'v') writeRaw(show(patchFile));
      if (letter === 'e') await openInEditor(repository, messageFile);
    }
  };
  return { confirm, close: () => input.close() };
}
