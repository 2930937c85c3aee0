import type { Repository } from '../git/repository';
import type { ObjectId } from '../objects/object';

export interface Watched {
  /** Absent on an unborn branch. */
  head?: ObjectId;
  /** The commits at HEAD, its upstream and what `patchdesk.landedIn` names, in a fixed order. */
  tips: ObjectId[];
}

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
  const names = ['HEAD', ...configured.filter((name) => !isPattern(name))];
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
  const lines = `${named}\n${upstream}\n${matched}`.split('\n');
  const isId = (line = ''): boolean => /^[0-9a-f]{40,64}$/.test(line);
  return { head: isId(lines[0]) ? lines[0] : undefined, tips: [...new Set(lines.filter(isId))].sort() };
}
