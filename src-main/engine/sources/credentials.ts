/** Passwords and tokens go to and from `git credential` on its standard input and output, and nowhere else. */
import type { Surroundings } from '../git/repository';
import { Problem } from '../problem';
import type { Web } from './web';

export interface Place {
  protocol: string;
  host: string;
  username?: string;
}

export interface Login {
  username: string;
  password: string;
  /** The helper says that the password is an OAuth token. */
  isToken: boolean;
}

type Fields = Record<string, string | undefined>;

/** What the user has typed, for as long as the program runs, since there may be no helper to keep it. */
const typed = new Map<string, string>();

const keyOf = ({ protocol, host, username }: Place): string => JSON.stringify([protocol, host, username]);

export const offerPassword = (place: Place, password: string): void => void typed.set(keyOf(place), password);

async function credential(
  { git }: Surroundings,
  action: string,
  fields: Fields,
  mayAsk = false,
  signal?: AbortSignal,
): Promise<Fields> {
  const given = Object.entries(fields).filter(([, value]) => value);
  if (given.some(([, value]) => /[\r\n\0]/.test(value ?? '')))
    throw new Problem('usage', 'a user name or a password holds a line end');
  const silent = git.with({ GIT_TERMINAL_PROMPT: '0', GIT_ASKPASS: '', GCM_INTERACTIVE: 'never' });
  const { stdout } = await (mayAsk ? git : silent).attempt(['credential', action], {
    input: `${given.map(([name, value]) => `${name}=${value}\n`).join('')}\n`,
    signal,
  });
  const lines = Array.from(stdout.toString().matchAll(/^([^=\n]+)=(.*)$/gm));
  return Object.fromEntries(lines.map(([, name = '', value]) => [name, value]));
}

export async function keepPassword(
  surroundings: Surroundings,
  place: Place,
  password: string,
): Promise<void> {
  offerPassword(place, password);
  await credential(surroundings, 'approve', { ...place, password });
}

/** As in git, a login that works is stored, and one that `work` finds refused is erased. With `mayAsk`, git may prompt for it. */
export async function withLogin<T>(
  { surroundings, watching: { signal } }: Pick<Web, 'surroundings' | 'watching'>,
  place: Place,
  mayAsk: boolean,
  work: (login: Login) => Promise<T>,
): Promise<T> {
  const own = typed.get(keyOf(place));
  const fields: Fields = own
    ? { ...place, password: own }
    : await credential(surroundings, 'fill', { ...place }, mayAsk, signal);
  const { username, password } = fields;
  const hint = {
    terminal: 'git asks for it on a terminal, and its credential.helper keeps it.',
    window:
      place.protocol === 'smtp'
        ? 'Enter it in the Outbox, or under “Set up sending”.'
        : 'Enter it in the dialog of the source.',
  };
  if (!username || !password)
    throw new Problem(
      'login',
      `the login needs a password or a token for ${[place.username ?? [], place.host].flat().join(' at ')}`,
      [hint],
    );
  try {
    const result = await work({ username, password, isToken: 'oauth_refresh_token' in fields });
    await credential(surroundings, 'approve', fields);
    return result;
  } catch (error) {
    if (error instanceof Problem && error.kind === 'login') {
      typed.delete(keyOf(place));
      await credential(surroundings, 'reject', fields);
      error.hints.push(hint);
    }
    throw error;
  }
}
