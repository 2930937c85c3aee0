import { Problem } from '../problem';
import { type Git, gitFailure } from './runner';

const NOTHING_TO_UNSET = 5;

/** A key without "=" has the value `null`. */
type Value = string | null;

export function parseBoolean(value: Value): boolean | undefined {
  if (value === null || /^(true|yes|on)$/i.test(value)) return true;
  if (/^(false|no|off|)$/i.test(value)) return false;
  return /^-?\d+$/.test(value) ? Number(value) !== 0 : undefined;
}

/** Sections and variables ignore case; a subsection between them does not. */
const canonicalKey = (key: string): string => key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());

export class Config {
  /** Some keys are asked for with each mail. */
  private readonly values = new Map<string, readonly Value[]>();

  constructor(readonly entries: readonly (readonly [key: string, value: Value])[]) {}

  all(key: string): readonly Value[] {
    const known = this.values.get(key);
    if (known) return known;
    const wanted = canonicalKey(key);
    const values = this.entries.filter(([name]) => name === wanted).map(([, value]) => value);
    this.values.set(key, values);
    return values;
  }

  string(key: string): string | undefined {
    const value = this.all(key).at(-1);
    if (value === null) throw new Problem('usage', `missing value for '${key}' in git's config`);
    return value;
  }

  boolean(key: string): boolean | undefined {
    const value = this.all(key).at(-1);
    if (value === undefined) return undefined;
    const parsed = parseBoolean(value);
    if (parsed === undefined) throw new Problem('usage', `bad boolean config value '${value}' for '${key}'`);
    return parsed;
  }

  /** For a key that takes a boolean or a word. */
  booleanOrString(key: string): boolean | string | undefined {
    const value = this.all(key).at(-1);
    return value === undefined ? undefined : (parseBoolean(value) ?? value ?? true);
  }

  /** The trailers that `trailer.<token>.*` names, in lower case. */
  get trailerTokens(): string[] {
    return this.entries.flatMap(([key, value]) => {
      const [, token, variable] = /^trailer\.(.+)\.(\w+)$/.exec(key) ?? [];
      return token
        ? [token, ...(variable === 'key' && value ? [value.replace(/[: ]+$/, '')] : [])].map((name) =>
            name.toLowerCase(),
          )
        : [];
    });
  }

  get isPartialClone(): boolean {
    return this.entries.some(([key]) => /^(remote\..*\.promisor|extensions\.partialclone)$/.test(key));
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const value = this.string(key);
    return value === undefined ? undefined : oneOf(value, choices, key);
  }
}

export function oneOf<T extends string>(value: string, choices: readonly T[], setting: string): T {
  const choice = choices.find((known) => known === value);
  if (choice) return choice;
  throw new Problem('usage', `invalid value for '${setting}': '${value}'`, [
    `Use one of: ${choices.join(', ')}.`,
  ]);
}

export async function readConfig(git: Git): Promise<Config> {
  // GIT_CONFIG steers this one command, and no other of git's (config.test.ts).
  const output = await git.with({ GIT_CONFIG: undefined }).run(['config', '--list', '-z']);
  const records = output.toString().split('\0').slice(0, -1);
  return new Config(
    records.map((record) => {
      const newline = record.indexOf('\n');
      return newline < 0 ? [record, null] : [record.slice(0, newline), record.slice(newline + 1)];
    }),
  );
}

/** Those of the repository's own file. */
export async function localValues(git: Git, key: string): Promise<string[]> {
  const output = await git
    .with({ GIT_CONFIG: undefined })
    .optionalLine(['config', '--local', '-z', '--get-all', key]);
  return output?.split('\0').slice(0, -1) ?? [];
}

/** Replaces all values that one file has for `key`. */
export async function writeConfig(
  given: Git,
  scope: 'local' | 'global',
  key: string,
  [first, ...others]: string[],
): Promise<void> {
  const git = given.with({ GIT_CONFIG: undefined });
  const argsFor = (action: string, ...value: string[]): string[] => [
    'config',
    `--${scope}`,
    action,
    '--',
    key,
    ...value,
  ];
  const args = first === undefined ? argsFor('--unset-all') : argsFor('--replace-all', first);
  const result = await git.attempt(args);
  if (result.code !== 0 && result.code !== NOTHING_TO_UNSET) throw gitFailure(args, result);
  for (const value of others) await git.run(argsFor('--add', value));
}
