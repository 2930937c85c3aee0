/** The options of a stopped run, as the files that git keeps them in. */
import { type ByteString, fromText, toText } from '../bytes';
import { QUOTED_CR_ACTIONS } from '../mail/mailinfo';
import { type ApplyOptions, parseWhitespaceAction } from '../plan/apply-options';
import type { SessionOptions } from '../plan/options';
import { shellQuote, shellWords } from './shell-words';

const letter = (flag: boolean | undefined): string => (flag === undefined ? '' : flag ? 't' : 'f');
const KEEP_LETTERS = { none: 'f', 'non-patch': 'b', all: 't' };

/** Those that always hold one letter. */
export const FLAG_FILES = ['threeway', 'quiet', 'sign', 'utf8', 'keep', 'messageid'];

export function optionFiles(options: SessionOptions): Record<string, ByteString> {
  const words = applyArguments(options.apply).map((argument) => ` ${shellQuote(fromText(argument))}`);
  return {
    threeway: letter(options.threeWay),
    quiet: letter(options.quiet),
    sign: letter(options.signOff),
    utf8: letter(options.utf8),
    keep: KEEP_LETTERS[options.keepSubject],
    messageid: letter(options.messageId),
    scissors: letter(options.scissors),
    'quoted-cr': options.quotedCr ?? '',
    'apply-opt': words.join(''),
    ...(options.rerereAutoupdate === undefined
      ? {}
      : { 'rerere-autoupdate': letter(options.rerereAutoupdate) }),
  };
}

export function optionsFromFiles(read: (name: string) => ByteString): SessionOptions {
  const optionalFlag = (name: string): boolean | undefined => (read(name) ? read(name) === 't' : undefined);
  const keep = read('keep');
  return {
    threeWay: read('threeway') === 't',
    quiet: read('quiet') === 't',
    signOff: read('sign') === 't',
    utf8: read('utf8') === 't',
    keepSubject: keep === 't' ? 'all' : keep === 'b' ? 'non-patch' : 'none',
    messageId: read('messageid') === 't',
    scissors: optionalFlag('scissors'),
    quotedCr: QUOTED_CR_ACTIONS.find((action) => action === read('quoted-cr')),
    rerereAutoupdate: optionalFlag('rerere-autoupdate'),
    apply: applyOptionsFrom(shellWords(read('apply-opt')).map(toText)),
  };
}

function applyArguments(options: ApplyOptions): string[] {
  const { whitespace, ignoreSpaceChange, minContext, strip, directory, pathRules, reject } = options;
  return [
    whitespace && `--whitespace=${whitespace}`,
    ignoreSpaceChange !== undefined && `--${ignoreSpaceChange ? '' : 'no-'}ignore-space-change`,
    minContext !== undefined && `-C${minContext}`,
    strip !== undefined && `-p${strip}`,
    directory && `--directory=${directory}`,
    ...pathRules.map(({ include, pattern }) => `--${include ? 'include' : 'exclude'}=${pattern}`),
    reject && '--reject',
  ].filter((argument): argument is string => Boolean(argument));
}

function applyOptionsFrom(words: string[]): ApplyOptions {
  const options: ApplyOptions = { pathRules: [] };
  for (const word of words) {
    const [, negated, name, value = ''] = /^--?(no-)?([Cp]|[a-z-]+)=?([^]*)$/.exec(word) ?? [];
    if (name === 'whitespace') options.whitespace = parseWhitespaceAction(value);
    if (name === 'ignore-space-change' || name === 'ignore-whitespace') options.ignoreSpaceChange = !negated;
    if (name === 'C') options.minContext = Number(value);
    if (name === 'p') options.strip = Number(value);
    if (name === 'directory') options.directory = value;
    if (name === 'include' || name === 'exclude')
      options.pathRules.push({ include: name === 'include', pattern: value });
    if (name === 'reject') options.reject = !negated;
  }
  return options;
}
