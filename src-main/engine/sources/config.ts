/** Sources are kept in git config, as remotes are. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { type Source, kindOf } from '../../../shared/sources';
import type { Config } from '../git/config';
import type { Repository } from '../git/repository';
import { Problem } from '../problem';
import { timeIn } from '../queue/query';
import { dayOf } from '../queue/reason';
import { nowInSeconds } from './intake';
import { linkOf } from './links';
import { urlIn } from './settings';

const SECTION = 'patchdesk-source';
const DEFAULT_SINCE = '90d';

export function sourcesIn(config: Config): Source[] {
  const names = config.entries.flatMap(([key]) => /^patchdesk-source\.(.+)\.url$/.exec(key)?.[1] ?? []);
  return [...new Set(names)].map((name) => ({
    name,
    location: config.string(`${SECTION}.${name}.url`) ?? '',
    query: config.string(`${SECTION}.${name}.query`)?.trim() || undefined,
    since: config.string(`${SECTION}.${name}.since`),
    accepts: config.boolean(`${SECTION}.${name}.accept`),
  }));
}

/** Patchwork comes last, since it gives its own copy only of a mail that no other source has. */
export const inSyncOrder = (sources: Source[]): Source[] =>
  [false, true].flatMap((isLast) =>
    sources.filter(({ location }) => isLast === (kindOf(location) === 'patchwork')),
  );

export function sourceNamed(config: Config, name: string): Source {
  const sources = sourcesIn(config);
  const source = sources.find((each) => each.name === name);
  if (source) return source;
  const known = sources.map((each) => each.name).join(', ');
  throw new Problem('usage', `there is no source named "${name}"`, known ? [`There are: ${known}.`] : []);
}

/** Also in git's words, such as "2.weeks.ago". */
function dayIn(text: string): string {
  const [, count, unit] = /^(\d+)[. ]*(d|w|m|y)(?:ay|eek|onth|ear)?s?(?:[. ]ago)?$/.exec(text) ?? [];
  const spelled = count
    ? `${count}${unit}`
    : text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3').replace(/[T ]\d\d:.*/, '');
  return dayOf(timeIn(spelled, nowInSeconds()));
}

function checkedServer(location: string): string {
  const url = urlIn(location);
  if (!url?.hostname) throw new Problem('usage', 'the address of the source cannot be read');
  if (url.password)
    throw new Problem('usage', 'the address holds a password, which would be stored as it is', [
      'Leave it out. Passwords come from "git credential".',
    ]);
  if (kindOf(location) === 'public-inbox' && linkOf(url).kind !== 'file')
    throw new Problem('usage', 'that is the address of one mail, not of a list', [
      {
        terminal: 'Give it to "patchdesk fetch".',
        window: 'Paste it anywhere in the window to fetch its thread.',
      },
    ]);
  return location;
}

function checkedPath(location: string, from: string): string {
  if (/^[a-z][a-z0-9+.-]+:\/\//i.test(location))
    throw new Problem('usage', `${location.replace(/\/\/.*/, '//')} is no kind of source`, [
      'Give an https:// or imaps:// address, or the path of a Maildir, an mbox or a public-inbox folder.',
    ]);
  const path = resolve(from, location.replace(/^~(?=\/|$)/, homedir()));
  if (location === '' || !existsSync(path)) throw new Problem('input', `${path} does not exist`);
  return path;
}

/** The source as it would be stored. A relative path is from the folder `from`. */
export function checkedSource(
  { name, location, query: typed, since, accepts }: Source,
  from: string,
): Source {
  const kind = kindOf(location);
  const given = kind === 'public-inbox' ? urlIn(location)?.searchParams.get('q') : undefined;
  const query = (typed?.trim() || given?.trim())?.replace(/\s+/g, ' ') || undefined;
  if (query && (kind === 'local' || kind === 'patchwork'))
    throw new Problem('usage', 'only a public-inbox server or an IMAP folder takes a query');
  const count = (mark: string): number => (query ?? '').split(mark).length - 1;
  // The archive would answer that nothing matches.
  if (kind === 'public-inbox' && (count('"') % 2 === 1 || count('(') !== count(')')))
    throw new Problem('usage', 'a quotation mark or a bracket of the query is not closed');
  if (accepts && kind !== 'patchwork') throw new Problem('usage', 'only a Patchwork has states to set');
  const start = since?.trim() || (kind === 'local' ? undefined : DEFAULT_SINCE);
  return {
    ...{ name: name.trim(), query, accepts, since: start && dayIn(start) },
    location: kind === 'local' ? checkedPath(location, from) : checkedServer(location).replace(/[?#].*/, ''),
  };
}

const configure = async ({ git }: Repository, ...args: string[]): Promise<void> =>
  void (await git.with({ GIT_CONFIG: undefined }).run(['config', '--local', ...args]));

export const setAccepting = (repository: Repository, name: string, accepts: boolean): Promise<void> =>
  configure(repository, `${SECTION}.${name}.accept`, String(accepts));

export async function addSource(
  repository: Repository,
  { name, location, query, since, accepts }: Source,
): Promise<void> {
  if (!/^[\p{L}\p{N}][\p{L}\p{N} ._@+-]{0,59}$/u.test(name))
    throw new Problem('usage', `"${name}" is no name for a source`, [
      'Use letters, digits, spaces and . _ @ + -.',
    ]);
  if (sourcesIn(repository.config).some((source) => source.name === name))
    throw new Problem('exists', `a source named "${name}" exists already`);
  // The address goes last, so that no other window syncs the source without its limits.
  for (const [key, value] of Object.entries({
    query,
    since,
    accept: accepts ? 'true' : undefined,
    url: location,
  }))
    if (value) await configure(repository, '--', `${SECTION}.${name}.${key}`, value);
}

/** Its mail stays. */
export async function removeSource(repository: Repository, name: string): Promise<void> {
  sourceNamed(repository.config, name);
  await configure(repository, '--remove-section', `${SECTION}.${name}`);
}
