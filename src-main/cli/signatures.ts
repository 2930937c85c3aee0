/** patatt's verdicts, for the commands that keep no mail. They look nothing up, so DKIM is left to the queue. */
import type { PatattVerdict } from '../../shared/signature';
import { toText } from '../engine/bytes';
import type { Repository, Surroundings } from '../engine/git/repository';
import type { Letter } from '../engine/mail/letter';
import { Problem } from '../engine/problem';
import { fileLinesIn } from '../engine/queue/diff-print';
import { readLetter, summarise } from '../engine/series/summary';
import { policyIn, refusal } from '../engine/signatures/policy';
import { printError } from './terminal';

export type Judge = (series: Letter[]) => Promise<PatattVerdict[]>;

const isSigned = ({ original }: Letter): boolean =>
  /^x-developer-signature:/im.test(original.slice(0, original.search(/\n\r?\n/)));

function pathsOf(letter: Letter): string[] {
  const info = readLetter(letter);
  return info instanceof Problem ? [] : fileLinesIn(info.patch).map(({ path }) => toText(path));
}

export function judgeIn(surroundings: Surroundings, repository: Repository | undefined): Judge {
  const load = async (): Promise<(letter: Letter, touched: string[]) => Promise<PatattVerdict>> => {
    const [{ Keyring }, { checkPatatt }] = await Promise.all([
      import('../engine/signatures/keyring'),
      import('../engine/signatures/patatt'),
    ]);
    const keyring = new Keyring(surroundings, repository);
    return (letter, touched) => checkPatatt(letter, keyring, touched);
  };
  let loaded: ReturnType<typeof load> | undefined;
  return async (series) => {
    if (!series.some(isSigned)) return series.map(() => ({ verdict: 'none' }));
    const [check, touched] = [await (loaded ??= load()), series.flatMap(pathsOf)];
    const verdicts: PatattVerdict[] = [];
    for (const letter of series) verdicts.push(await check(letter, touched));
    return verdicts;
  };
}

/** Warns of each signature that does not hold, and refuses where the policy says so. */
export async function heedSignatures(repository: Repository, letters: Letter[]): Promise<void> {
  const policy = policyIn(repository.config);
  const verdicts = policy === 'off' ? [] : await judgeIn(repository, repository)(letters);
  const failed = letters.flatMap((letter, index) => {
    const { verdict, reason } = verdicts[index] ?? {};
    return verdict === 'bad' ? { title: toText(summarise(letter, 0).title), reason } : [];
  });
  for (const { title, reason } of failed)
    printError(`warning: the signature of "${title}" does not hold: ${reason}.`);
  if (failed[0] && policy === 'hardfail') throw refusal(failed[0].title);
}
