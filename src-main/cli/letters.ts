import { type ReadOptions, readLetters, readLettersInPieces } from '../engine/input/read';
import type { Letter } from '../engine/mail/letter';
import { readStandardInput, showProgress } from './terminal';

/** The mails in a named file or folder, piece by piece. "-" is standard input. */
export async function* piecesAt(path: string, options: ReadOptions): AsyncGenerator<Letter[], void, void> {
  if (path !== '-') {
    for (const { letters, done, total } of readLettersInPieces({ path }, options)) {
      yield letters;
      showProgress('Reading', done, total);
    }
    return;
  }
  const content = await readStandardInput();
  // git takes standard input for a mailbox unseen, and an empty one is no error.
  const format = options.format ?? (options.literal || content.length === 0 ? 'mbox' : undefined);
  yield readLetters({ name: 'standard input', content }, { ...options, format });
}

/** No name at all is standard input too. */
export async function lettersAt(paths: string[], options: ReadOptions): Promise<Letter[]> {
  const letters: Letter[][] = [];
  for (const path of paths.length > 0 ? paths : ['-'])
    for await (const piece of piecesAt(path, options)) letters.push(piece);
  return letters.flat();
}
