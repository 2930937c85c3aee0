/** git's conventions for flags, which general-purpose parsers do not follow: see gitcli(7). */
import { Problem } from '../engine/problem';

export interface Option {
  short?: string;
  long: string[];
  /** `optional` values must be stuck to the flag, as in `-Skey` and `--thread=deep`. */
  value?: { name: string; optional: boolean };
  help: string;
  set(value: string | undefined): void;
  /** Present if `--no-…` is understood. */
  unset?: () => void;
}

export interface Command {
  usage: string[];
  options: Option[];
  /** Takes a flag that is not in `options`, with the way to read its value. Returns whether it knows it. */
  otherFlag?(flag: string, nextWord: () => string): boolean;
}

export class HelpRequest extends Error {}

function names(spelling: string): Pick<Option, 'short' | 'long' | 'value'> {
  const [, flags = '', valueName] = /^(.*?)(?:(?: |\[=)(<.*>)\]?)?$/.exec(spelling) ?? [];
  const words = flags.split(', ');
  return {
    short: words.find((word) => !word.startsWith('--'))?.slice(1),
    long: words.filter((word) => word.startsWith('--')).map((word) => word.slice(2)),
    value: valueName ? { name: valueName, optional: spelling.endsWith(']') } : undefined,
  };
}

/** `toggle('-s, --signoff', …)`, which `--no-signoff` switches off. */
export function toggle(spelling: string, help: string, set: (on: boolean) => void): Option {
  return { ...names(spelling), help, set: () => set(true), unset: () => set(false) };
}

/** `option('-o, --output <file>', …)`, `option('--thread[=<style>]', …)`, or one with no value. */
export function option(
  spelling: string,
  help: string,
  set: (value: string) => void,
  unset?: () => void,
): Option {
  return { ...names(spelling), help, set: (value) => set(value ?? ''), unset };
}

/** For a value that may be left out, where that differs from an empty one. */
export function optionalValue(
  spelling: string,
  help: string,
  set: (value: string | undefined) => void,
  unset?: () => void,
): Option {
  return { ...names(spelling), help, set, unset };
}

export function helpText({ usage, options }: Command): string {
  const rows = options.map(({ short, long, value, help, unset }) => {
    const flags = [
      ...(short ? [`-${short}`] : []),
      ...long.map((name) => `--${unset && !name.startsWith('no-') ? '[no-]' : ''}${name}`),
    ];
    const argument = !value ? '' : value.optional ? `[=${value.name}]` : ` ${value.name}`;
    const left = `    ${flags.join(', ')}${argument}`;
    return `${left.length < 34 ? left.padEnd(34) : `${left}\n${' '.repeat(34)}`}${help}\n`;
  });
  return `usage: ${usage.join('\n   or: ')}\n\n${rows.join('')}`;
}

export class UsageError extends Problem {
  constructor(message: string, command: Command) {
    super('usage', message, [`Run "${command.usage[0]?.split(/ [[<(-]/)[0]} --help" for the options.`]);
  }
}

/** Calls each option's `set` in turn. Returns the other words, with `--` among them if it was given. */
export function parseArguments(args: string[], command: Command): string[] {
  const rest = [...args];
  const words: string[] = [];
  for (let word; (word = rest.shift()) !== undefined;) {
    const flag = word;
    const nextWord = (): string => {
      const value = rest.shift();
      if (value === undefined) throw new UsageError(`option '${flag}' requires a value`, command);
      return value;
    };
    if (word === '--') return [...words, word, ...rest];
    if (word === '-h' || word === '--help') throw new HelpRequest(helpText(command));
    if (word.startsWith('--')) parseLong(word, command, nextWord);
    else if (word.startsWith('-') && word !== '-') parseShorts(word, command, nextWord);
    else words.push(word);
  }
  return words;
}

export function withoutDashes(words: string[]): string[] {
  const dashes = words.indexOf('--');
  return words.filter((_, index) => index !== dashes);
}

function parseLong(word: string, command: Command, nextWord: () => string): void {
  const [, name = '', value] = /^--([^=]*)(?:=([^]*))?$/.exec(word) ?? [];
  const spellings = command.options.flatMap((known) =>
    known.long.flatMap((long) => [
      { spelling: long, known, negated: false },
      ...(known.unset
        ? [{ spelling: long.startsWith('no-') ? long.slice(3) : `no-${long}`, known, negated: true }]
        : []),
    ]),
  );
  let match = spellings.find(({ spelling }) => spelling === name);
  if (!match) {
    if (command.otherFlag?.(word, nextWord)) return;
    const candidates = spellings.filter(({ spelling }) => spelling.startsWith(name));
    match = candidates[0];
    if (!match) throw new UsageError(`unknown option '${word}'`, command);
    if (candidates.some(({ known, negated }) => known !== match?.known || negated !== match.negated)) {
      throw new UsageError(
        `ambiguous option: ${name} (could be ${candidates.map(({ spelling }) => `--${spelling}`).join(' or ')})`,
        command,
      );
    }
  }
  const { known, negated } = match;
  if (value !== undefined && (negated || !known.value))
    throw new UsageError(`option '${name}' takes no value`, command);
  if (negated) known.unset?.();
  else known.set(value ?? (known.value && !known.value.optional ? nextWord() : undefined));
}

function parseShorts(word: string, command: Command, nextWord: () => string): void {
  for (let index = 1; index < word.length; index++) {
    const known = command.options.find(({ short }) => short === word[index]);
    if (!known) {
      if (command.otherFlag?.(`-${word.slice(index)}`, nextWord)) return;
      throw new UsageError(`unknown switch '${word[index]}'`, command);
    }
    if (known.value)
      return known.set(word.slice(index + 1) || (known.value.optional ? undefined : nextWord()));
    known.set(undefined);
  }
}
