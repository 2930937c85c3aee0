import { toBuffer } from '../engine/bytes';
import type { Surroundings } from '../engine/git/repository';
import { type ReadOptions, readLetters, readLettersInPieces } from '../engine/input/read';
import type { Letter } from '../engine/mail/letter';
import { asMboxrd } from '../engine/mail/mbox';
import { fetchAt, namesAddress } from './addresses';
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

export interface Input {
  letters: Letter[];
  /** Set where all of it is threads from an archive: the Message-IDs that their addresses name. */
  linked?: string[];
}

/** No name at all is standard input too. */
export async function inputAt(
  names: string[],
  options: ReadOptions,
  surroundings: Surroundings,
): Promise<Input> {
  const [letters, linked] = [[] as Letter[][], [] as string[]];
  for (const name of names.length > 0 ? names : ['-']) {
    const fetched = namesAddress(name) ? await fetchAt(surroundings, name) : undefined;
    if (fetched?.isThread) linked.push(fetched.messageId ?? '');
    if (fetched) letters.push(asOptionsSay(fetched.letters, options));
    else for await (const piece of piecesAt(name, options)) letters.push(piece);
  }
  return {
    letters: letters.flat(),
    linked: linked.length > 0 && linked.length === names.length ? linked : undefined,
  };
}

/** Fetched mail has been read in the default way. */
function asOptionsSay(letters: Letter[], options: ReadOptions): Letter[] {
  if (!options.literal && options.keepCr === undefined) return letters;
  const content = toBuffer([...new Set(letters.map(({ original }) => original))].map(asMboxrd).join(''));
  return readLetters({ name: letters[0]?.source ?? '', content }, { ...options, format: 'mboxrd' });
}
