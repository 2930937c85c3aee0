/** Line-end conversion and filters. git runs them only on the way in and out of an object store, so it gets a scratch one. */
import { join } from 'node:path';
import { joinNul, toBuffer } from '../bytes';
import type { RepoPath } from '../objects/paths';
import { quotePath } from '../objects/quoting';
import type { Rope } from '../objects/rope';
import { readAttributes } from './attributes';
import type { Config } from './config';
import { onScratchIndex, writeIndexEntries } from './index-file';
import { withObjectStore } from './object-store';
import type { Repository } from './repository';
import { inScratchObjects } from './scratch';

export const CONVERTING_ATTRIBUTES = ['filter', 'ident', 'working-tree-encoding', 'text', 'eol', 'crlf'];

export interface Conversion {
  /** Whether it changes nothing but line ends. */
  lineEndsOnly: boolean;
}

/** Those of `paths` that git converts. */
export async function findConversions(
  { git, config, hasWorkTree }: Repository,
  paths: RepoPath[],
): Promise<Map<RepoPath, Conversion>> {
  const conversions = new Map<RepoPath, Conversion>();
  if (!hasWorkTree) return conversions;
  for (const [path, values] of await readAttributes(git, CONVERTING_ATTRIBUTES, paths)) {
    const first = values.findIndex((value) => value !== 'unspecified' && value !== 'unset');
    if (first >= 0 || config.booleanOrString('core.autocrlf')) {
      conversions.set(path, { lineEndsOnly: first < 0 || first >= CONVERTING_ATTRIBUTES.indexOf('text') });
    }
  }
  return conversions;
}

/** Equal for two sets of `CONVERTING_ATTRIBUTES` under which a file is checked out alike. */
export function checkoutEffect(config: Config, [filter, ident, encoding, ...lineEnds]: string[]): string {
  const hasDriver = ['smudge', 'process', 'required'].some(
    (key) => config.all(`filter.${filter}.${key}`).length > 0,
  );
  const [, eol] = lineEnds;
  const prefersCrlf =
    config.booleanOrString('core.autocrlf') === true ||
    /^crlf$/i.test(config.string('core.eol') ?? '') ||
    process.platform === 'win32';
  const mayGetCrlf = eol === 'crlf' || (eol !== 'lf' && prefersCrlf);
  return [hasDriver && filter, ident === 'set', encoding, mayGetCrlf && lineEnds].join();
}

/** The files at `paths` as git would store them. */
export async function readConverted(
  repository: Repository,
  paths: RepoPath[],
): Promise<Map<RepoPath, Buffer>> {
  if (paths.length === 0) return new Map();
  return inScratchObjects(repository, async (scratch) => {
    const input = toBuffer(paths.map((path) => `${quotePath(path)}\n`).join(''));
    const ids = (
      await scratch.git.line(['-c', 'core.safecrlf=false', 'hash-object', '-w', '--stdin-paths'], { input })
    ).split('\n');
    return withObjectStore(
      scratch,
      async (store) =>
        new Map(
          await Promise.all(
            paths.map(async (path, index) => [path, await store.read(ids[index] ?? '')] as const),
          ),
        ),
    );
  });
}

/** Writes files to the work tree as a checkout would. */
export async function writeConverted(
  repository: Repository,
  files: [RepoPath, { mode: number; content: Rope }][],
): Promise<void> {
  if (files.length === 0) return;
  await inScratchObjects(repository, (scratch) =>
    withObjectStore(scratch, async (store) => {
      const entries = files.map(([path, { mode, content }]) => ({
        path,
        mode,
        id: store.add('blob', content),
        stage: 0,
      }));
      await store.flush();
      const git = onScratchIndex(scratch.git, join(scratch.objectsDir, 'index'));
      await writeIndexEntries(git, scratch.algorithm, entries);
      await git.run(['checkout-index', '--force', '-z', '--stdin'], {
        input: joinNul(files.map(([path]) => path)),
      });
    }),
  );
}
