import { type ReadOptions, readLetters, readLettersInPieces } from '../engine/input/read';
import type { Letter } from '../engine/mail/letter';
import { readStandardInput, showProgress } from './terminal';

/** The mails in the named files and folders. "-", or no name at all, is standard input. */
export async function lettersAt(paths: string[], options: ReadOptions): Promise<Letter[]> {
  const letters: Letter[][] = [];
  for (const path of paths.length > 0 ? paths : ['-']) {
    if (path !== '-') {
      for (const piece of readLettersInPieces({ path }, options)) {
        letters.push(piece.letters);
        showProgress('Reading', piece.done, piece.total);
      }
      continue;
    }
    const content = await readStandardInput();
    // git takes standard input for a mailbox unseen, and an empty one is no error.
    const format = options.format ?? (options.literal || content.length === 0 ? 'mbox' : undefined);
    letters.push(readLetters({ name: 'standard input', content }, { ...options, format }));
  }
  return letters.flat();
}
