/** A store in its surroundings: who the user is, which refs are watched, and what a search's revisions name. */
import { join } from 'node:path';
import type { Share } from '../files';
import type { Config } from '../git/config';
import { listRevisions } from '../git/log';
import { resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import type { Watched } from '../landed/watched';
import { parseAddress } from '../mail/address';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import { digestOf } from '../queue/diff-print';
import { asksFor, parseQuery } from '../queue/query';
import { mending } from './grouping';
import type { Moment, Selection } from './listing';
import { noteWhoIAm } from './marks';
import { migrateReviews } from './old-reviews';
import { Store } from './store';

const DEFAULT_STALE_DAYS = 90;

/** Linked work trees share it. */
export const storeFolderOf = ({ commonDir }: Repository): string => join(commonDir, 'patchdesk');

export function ownAddresses(config: Config, env = process.env): string[] {
  const configured = ['user.email', 'committer.email', 'sendemail.from', 'patchdesk.myAddress'].flatMap(
    (key) => (key.startsWith('patchdesk.') ? config.all(key) : config.all(key).slice(-1)),
  );
  const given = [env.GIT_COMMITTER_EMAIL, ...configured].filter((value) => typeof value === 'string');
  return (given.length > 0 ? given : [env.EMAIL ?? ''])
    .map((value) => parseAddress(value).email)
    .filter(Boolean);
}

/** `problems` are those of old review files that could not be taken in. Call `catchUp` before listing. */
export async function openStore(
  folder: string,
  me: string[],
  share?: Share,
): Promise<{ store: Store; problems: Problem[] }> {
  const store = Store.open(folder, share);
  try {
    const problems = await mending(store, () => {
      noteWhoIAm(store, me);
      return migrateReviews(store, join(folder, 'reviews'));
    });
    return { store, problems };
  } catch (error) {
    store.close();
    throw error;
  }
}

export function momentIn(config: Config | undefined, watched: Watched | undefined): Moment {
  const days = config?.string('patchdesk.staleDays') ?? String(DEFAULT_STALE_DAYS);
  if (!/^[1-9]\d{0,5}$/.test(days))
    throw new Problem('usage', `invalid value for 'patchdesk.staleDays': '${days}'`, [
      'Give a number of days.',
    ]);
  const bearsOnApplying = config?.entries.filter(([key]) =>
    /^(am|apply|core|diff|merge|mailinfo|patchdesk)\./.test(key),
  );
  return {
    now: Math.floor(Date.now() / 1000),
    staleDays: Number(days),
    stamp: digestOf(JSON.stringify([watched, bearsOnApplying])),
  };
}

async function commitsNamed(repository: Repository | undefined, name: string): Promise<ObjectId[]> {
  const ends = name.split(/\.\.(?!\.)/).map((end) => end || 'HEAD');
  const [first, second] = await Promise.all(
    ends.map(async (end) => repository && resolveCommit(repository, end)),
  );
  if (!repository || !first || ends.length > 2 || (ends.length === 2 && !second))
    throw new Problem('usage', `"${name}" names no commit`, repository ? [] : ['Choose a repository first.']);
  return second ? listRevisions(repository.git, [second, `^${first}`]) : [first];
}

export async function selectionFor(
  query: string,
  repository: Repository | undefined,
  view: Selection['view'],
): Promise<Selection> {
  const terms = parseQuery(query, Date.now() / 1000);
  const commits = new Map<string, ObjectId[]>();
  for (const term of terms)
    if (term.field === 'commit') commits.set(term.value, await commitsNamed(repository, term.value));
  return { view: asksFor(terms, 'discussion') ? 'all-topics' : view, terms, commits };
}
