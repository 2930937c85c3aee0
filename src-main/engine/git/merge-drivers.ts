/** Makes `merge-tree` merge files as the installed `git am` does. plan/three-way.test.ts holds these facts about git. */
import type { Repository } from './repository';

const FAILURE_MARK = 'patchdesk: merge-file failed';

export interface MergeSetup {
  settings: Record<string, string>;
  flags: string[];
}

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`.replaceAll('%', '%%');

/** `merge-tree` compares with histogram. Before 2.50 am used Myers, and from 2.47 on it obeys `diff.algorithm`. */
export function asAmMerges({ config, version }: Repository, labels: string[]): MergeSetup {
  const configured = version.atLeast('2.47') ? config.string('diff.algorithm') : undefined;
  if (version.atLeast('2.50'))
    return { settings: {}, flags: configured ? [`-Xdiff-algorithm=${configured}`] : [] };

  const algorithm = configured ? [quoted(`--diff-algorithm=${configured}`)] : [];
  const driver = (...flags: string[]): string =>
    [
      ...['LC_ALL=C git merge-file --marker-size=%L', ...flags, ...algorithm],
      ...labels.map((label) => `-L ${label}`),
      // Up to 127, the exit code counts the conflicts.
      `%A %O %B || { test $? -lt 128 || echo ${FAILURE_MARK} >&2; exit 1; }`,
    ].join(' ');
  // A driver of the config hides the built-in one of its name.
  const ours = {
    'merge.default': 'text',
    'merge.text.driver': driver(),
    'merge.union.driver': driver('--union'),
  };
  const settings = Object.entries(ours).filter(([key]) => config.string(key) === undefined);
  return { settings: Object.fromEntries(settings), flags: [] };
}

/** A file that is binary is a conflict, as it is for git's own driver. Anything else is a failure. */
export const driverFailed = (stderr: string): boolean =>
  stderr.split(FAILURE_MARK).length > stderr.split('Cannot merge binary files').length;

/** git starts a driver where it runs itself, here in `folder`. The user's own expect the top (plan/attributes.test.ts). */
export function usersDriversFrom(
  folder: string,
  { config, root, indexFile }: Repository,
): Record<string, string> {
  const slashed = folder.replaceAll('\\', '/');
  // A plain path also works between the quotes of the user's command.
  const place = /^[\w./:~-]+$/.test(slashed) ? slashed : quoted(slashed);
  const goHome = `export GIT_WORK_TREE=${quoted(root)} GIT_INDEX_FILE=${quoted(indexFile)}; cd ${quoted(root)} || exit`;
  return Object.fromEntries(
    config.entries.flatMap(([key, command]) => {
      if (!/^merge\..+\.driver$/.test(key) || !command) return [];
      const moved = command.replace(/%[%OAB]/g, (side) => (side === '%%' ? side : `${place}/${side}`));
      return [[key, `${goHome}\n${moved}`]];
    }),
  );
}
