import { type ByteString, toByteString, toText, trimEnd } from '../bytes';
import { parseMailDate } from '../mail/date';
import { type Identity, parseIdentity } from '../objects/commit';
import type { Person, Timestamp } from '../objects/person';
import { Problem } from '../problem';
import type { Surroundings } from './repository';
import { gitComplaint } from './runner';
import type { GitVersion } from './version';

const LONGEST_DATE = 500;

export async function readCommitter(
  { git }: Surroundings,
  role: 'COMMITTER' | 'AUTHOR' = 'COMMITTER',
): Promise<Identity> {
  const result = await git.attempt(['var', `GIT_${role}_IDENT`]);
  if (result.code === 0) return parseIdentity(toByteString(result.stdout));
  throw new Problem(
    'no-identity',
    `git does not know who you are: ${gitComplaint(result).split('\n').at(-1)}`,
    [
      {
        terminal: 'Run: git config --global user.name "Your Name"',
        window: 'Give your name and address under Settings.',
      },
      { terminal: 'and: git config --global user.email you@example.com', window: '' },
    ],
  );
}

export const knownCommitter = (surroundings: Surroundings): Promise<Identity | undefined> =>
  readCommitter(surroundings).catch((error: unknown) => {
    if (error instanceof Problem && error.kind === 'no-identity') return undefined;
    throw error;
  });

/** Reads a date in any spelling that git accepts. An empty one is now. */
export async function readDate({ git }: Surroundings, date: ByteString): Promise<Timestamp> {
  const usual = parseMailDate(trimEnd(date));
  if (usual) return usual;
  const env = { GIT_AUTHOR_NAME: 'A', GIT_AUTHOR_EMAIL: 'a', GIT_AUTHOR_DATE: toText(date) };
  const line = date.length <= LONGEST_DATE && (await git.with(env).optionalLine(['var', 'GIT_AUTHOR_IDENT']));
  if (line) return parseIdentity(line).time;
  throw new Problem('input', `invalid date format: ${toText(date.slice(0, LONGEST_DATE))}`, [
    {
      terminal: 'Apply with --ignore-date to record the present time instead.',
      window: 'Under Options, tick “Date the patches now”.',
    },
  ]);
}

/** Trims the punctuation that git keeps out of a commit's names, and drops what would break the header. */
export function cleanPerson({ name, email }: Person, version: GitVersion): Person {
  const punctuation = version.atLeast('2.42') ? ',:;<>"\\\'' : '.,:;<>"\\\'';
  const isTrimmed = (char: string): boolean => char <= ' ' || punctuation.includes(char);
  const clean = (text: ByteString): ByteString => {
    const chars = [...text];
    const kept = text.slice(
      chars.findIndex((char) => !isTrimmed(char)),
      chars.findLastIndex((char) => !isTrimmed(char)) + 1,
    );
    return kept.replace(/[\0\n<>]/g, '');
  };
  return { name: clean(name), email: clean(email) };
}
