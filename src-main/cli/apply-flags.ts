import { type ApplyOptions, parseWhitespaceAction, requireCount } from '../engine/plan/apply-options';
import { type Option, option, toggle } from './arguments';

/** The flags that `am` and `apply` share. */
export function applyFlags(options: ApplyOptions): Option[] {
  return [
    option(
      '--whitespace <action>',
      'nowarn, warn, fix, error or error-all',
      (action) => (options.whitespace = parseWhitespaceAction(action)),
    ),
    toggle(
      '--ignore-space-change, --ignore-whitespace',
      'let context differ in the amount of white space',
      (on) => (options.ignoreSpaceChange = on),
    ),
    option(
      '-C <n>',
      'need only <n> lines of context to match',
      (count) => (options.minContext = requireCount(count, '-C')),
    ),
    option(
      '-p <n>',
      'drop <n> leading folders from paths',
      (count) => (options.strip = requireCount(count, '-p')),
    ),
    option('--directory <root>', 'put <root> before every path', (root) => (options.directory = root)),
    option('--exclude <path>', 'leave out the files that match', (pattern) =>
      options.pathRules.push({ include: false, pattern }),
    ),
    option('--include <path>', 'take only the files that match', (pattern) =>
      options.pathRules.push({ include: true, pattern }),
    ),
    toggle(
      '--reject',
      'apply the hunks that fit, and leave the others in .rej files',
      (on) => (options.reject = on),
    ),
  ];
}
