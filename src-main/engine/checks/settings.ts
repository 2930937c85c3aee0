/** Commands come from git's config alone. A file in the work tree, which a patch can change, names none. */
import type { Config } from '../git/config';
import { Problem } from '../problem';

const CHECK_KEYS = ['b4.review-perpatch-check-cmd', 'patchdesk.check'];

export const checkCommands = (config: Config): string[] => [
  ...new Set(CHECK_KEYS.flatMap((key) => config.all(key)).flatMap((command) => command?.trim() || [])),
];

function secondsAt(config: Config, key: string, usual: number): number {
  const value = config.string(key) ?? String(usual);
  if (/^[1-9]\d{0,5}$/.test(value)) return Number(value);
  throw new Problem('usage', `invalid value for '${key}': '${value}'`, ['Give a number of seconds.']);
}

export const checkSeconds = (config: Config): number => secondsAt(config, 'patchdesk.checkTimeout', 120);

export const buildSettings = (config: Config): { command: string; seconds: number } => ({
  command: config.string('patchdesk.build')?.trim() ?? '',
  seconds: secondsAt(config, 'patchdesk.buildTimeout', 1800),
});
