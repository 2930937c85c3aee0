import { posix } from 'node:path';
import { fromText } from '../bytes';
import { readAttributes } from '../git/attributes';
import { type Config, oneOf } from '../git/config';
import type { Git } from '../git/runner';
import type { RepoPath } from '../objects/paths';
import type { FileOptions } from '../patch/apply-files';
import type { FilePatch } from '../patch/model';
import type { ParseOptions } from '../patch/parse';
import { whyUnsafe } from '../patch/path-safety';
import type { PathRule } from '../patch/select';
import { type WhitespaceRule, parseWhitespaceRule, ruleFromAttribute } from '../patch/whitespace';
import { WHITESPACE_ACTIONS, type WhitespaceAction, ruleForPatch } from '../patch/whitespace-report';
import { Problem } from '../problem';

/** The options that `am` and `apply` share. Those left out come from git's config. */
export interface ApplyOptions {
  whitespace?: WhitespaceAction;
  ignoreSpaceChange?: boolean;
  minContext?: number;
  strip?: number;
  directory?: string;
  pathRules: PathRule[];
  reject?: boolean;
}

export function parseWhitespaceAction(action: string): WhitespaceAction {
  return action === 'strip' ? 'fix' : oneOf(action, WHITESPACE_ACTIONS, 'whitespace');
}

export function whitespaceAction(
  options: ApplyOptions,
  config: Config,
  fallback: WhitespaceAction = 'warn',
): WhitespaceAction {
  return options.whitespace ?? parseWhitespaceAction(config.string('apply.whitespace') ?? fallback);
}

export function parseOptionsFor({ strip, directory }: ApplyOptions): ParseOptions {
  const folder = posix.normalize(directory || '.').replace(/\/$/, '');
  if (/^\.\.(\/|$)/.test(folder))
    throw new Problem('usage', `unable to normalize directory: '${directory}' leads out of the work tree`);
  return { strip, root: folder === '.' ? '' : `${fromText(folder)}/` };
}

export function requireCount(value: string, option: string): number {
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw new Problem('usage', `option ${option} expects a non-negative integer, got '${value}'`);
}

// A file system takes no longer names, so no attribute file can be looked for below them.
export const fitsOnDisk = (path: RepoPath): boolean =>
  path.length < 3000 && path.split('/').every((name) => name.length <= 255);

export const safePathsAmong = (paths: RepoPath[]): RepoPath[] =>
  paths.filter((path) => !whyUnsafe(path, false) && fitsOnDisk(path));

/** How to apply patches to `paths`, by the options, the config and the `whitespace` attribute that `git` gives them. */
export async function fileOptionsFor(
  options: ApplyOptions,
  config: Config,
  git: Git | undefined,
  paths: RepoPath[],
): Promise<FileOptions> {
  const configured = parseWhitespaceRule(config.string('core.whitespace') ?? '');
  const attributes = git && (await readAttributes(git, ['whitespace'], safePathsAmong(paths)));
  const ignoring = config.choice('apply.ignoreWhitespace', ['change', 'no', 'none', 'never', 'false']);
  const rules = new Map<string, WhitespaceRule>();
  const ruleAt = (path: RepoPath): WhitespaceRule => {
    const attribute = attributes?.get(path)?.[0] ?? 'unspecified';
    const rule = rules.get(attribute) ?? ruleFromAttribute(attribute, configured);
    rules.set(attribute, rule);
    return rule;
  };
  return {
    minContext: options.minContext,
    ignoreSpaceChange: options.ignoreSpaceChange ?? ignoring === 'change',
    fixWhitespace: whitespaceAction(options, config) === 'fix',
    ruleFor: (patch: FilePatch) => ruleForPatch(patch, ruleAt(patch.newPath)),
  };
}
