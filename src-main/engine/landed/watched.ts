import { listRevisions } from '../git/log';
import type { Repository } from '../git/repository';
import type { ObjectId } from '../objects/object';

export interface Watched {
  /** Absent on an unborn branch. */
  head?: ObjectId;
  /** The commits at HEAD, its upstream and what `patchdesk.landedIn` names, in a fixed order. */
  tips: ObjectId[];
  /** What HEAD's own commits are for: the other watched commits, or else the project's main branch. */
  bases?: ObjectId[];
}

const MAIN_BRANCHES = ['refs/remotes/origin/HEAD', 'refs/heads/main', 'refs/heads/master'];

/** A name that leads nowhere, as an upstream does before its first fetch, is passed over. */
export async function readWatched({ git, config }: Repository): Promise<Watched> {
  const configured = config
    .all('patchdesk.landedIn')
    .flatMap((value) => value?.split(/[\s,]+/) ?? [])
    .filter((name) => /^[^-]/.test(name));
  const isPattern = (name: string): boolean => /[*?[]/.test(name);
  const patterns = configured
    .filter(isPattern)
    .flatMap((name) =>
      name.startsWith('refs/') ? name : ['heads', 'remotes', 'tags'].map((kind) => `refs/${kind}/${name}`),
    );
  const names = ['HEAD', ...MAIN_BRANCHES, ...configured.filter((name) => !isPattern(name))];
  const hasUpstreams = config.entries.some(([key]) => /^branch\..*\.merge$/.test(key));
  const [named, upstream, matched] = await Promise.all([
    git.offline.line(['cat-file', '--batch-check=%(objectname)'], {
      input: names.map((name) => `${name}^{commit}\n`).join(''),
    }),
    hasUpstreams ? git.optionalLine(['rev-parse', '--verify', '-q', '@{upstream}']) : '',
    patterns.length > 0
      ? git.line([
          'for-each-ref',
          '--format=%(if)%(*objectname)%(then)%(*objectname)%(else)%(objectname)%(end)',
          ...patterns,
        ])
      : '',
  ]);
  const [head, ...rest] = `${named}\n${upstream}\n${matched}`.split('\n');
  const isId = (line = ''): boolean => /^[0-9a-f]{40,64}$/.test(line);
  const [main, others] = [rest.splice(0, MAIN_BRANCHES.length).find(isId), rest.filter(isId)];
  return {
    head: isId(head) ? head : undefined,
    tips: [...new Set([head ?? '', ...others].filter(isId))].sort(),
    bases: [...new Set(upstream || !main ? others : [main, ...others])].sort(),
  };
}

/** The commits that only HEAD has. For the user's own mail, those are what it was sent from, and not where it landed. */
export async function unpublishedCommits(
  { git }: Repository,
  { head, bases = [] }: Watched,
): Promise<Set<ObjectId>> {
  if (!head || bases.length === 0 || bases.includes(head)) return new Set();
  return new Set(await listRevisions(git.offline, [], [head, ...bases.map((base) => `^${base}`)]));
}
