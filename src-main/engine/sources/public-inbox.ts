/** A public-inbox archive, such as lore. */
import type { Source } from '../../../shared/sources';
import { readHeaders } from '../mail/headers';
import type { Letter } from '../mail/letter';
import { Problem } from '../problem';
import { ServerBusy, webPage } from './failures';
import { DAY, type Estimate, type Intake, lettersOf, mailIn, nowInSeconds, startOf } from './intake';
import { linkOf, shownAddress } from './links';
import { pathsAskedFor, threadsTouching } from './path-filter';
import { type Web, collected, unlessNotFound } from './web';

interface Cursor {
  /** When the newest mail so far was received. The archive's search knows no time of archiving. */
  newest?: number;
  /** How far a sync in several requests has come. */
  resumeAt?: number;
  /** When the last sync ended, and the last that looked far back. */
  syncedAt?: number;
  thoroughAt?: number;
}

// Mail may reach the archive later than its time says.
const OVERLAP = 2 * DAY;
// A query finds a reply only through the patch that it answers, which may be older.
const THREADS_OVERLAP = 21 * DAY;
const THOROUGH_PAUSE = DAY / 4;
const FIRST_SPAN = 30 * DAY;
const FEW_MAILS = 1000;
// The server reads a smaller number as a part of a date.
const EARLIEST = 100_000_001;

export const baseOf = (location: string): URL =>
  Object.assign(new URL(location.replace(/[?#].*/, '').replace(/\/*$/, '/')), { search: '' });

const below = (base: URL, path: string): URL =>
  Object.assign(new URL(base), { pathname: base.pathname + path });

const pageOf = (base: URL, messageId: string): URL =>
  below(base, `${encodeURIComponent(messageId).replaceAll('%40', '@')}/`);

/** The letters have the archive's address as their source. */
export async function readThread(web: Web, base: URL, messageId: string): Promise<Letter[]> {
  const threadAt = async (list: URL): Promise<Letter[]> =>
    lettersOf(await web.download(below(pageOf(list, messageId), 't.mbox.gz')), shownAddress(list));
  const whole = await unlessNotFound(threadAt(base));
  if (whole) return whole;
  // An address without its list, or with another, is led to the right one.
  const found = linkOf(await web.read(pageOf(base, messageId), {}, ({ url }) => Promise.resolve(url)));
  if (found.kind !== 'public-inbox' || found.base.href === base.href) throw webPage(pageOf(base, messageId));
  return threadAt(found.base);
}

export async function searchArchive(
  web: Web,
  base: URL,
  query: string,
  withThreads: boolean,
  take: (letters: Letter[]) => unknown,
): Promise<void> {
  const url = Object.assign(new URL(base), {
    search: `x=m${withThreads ? '&t=1' : ''}&q=${encodeURIComponent(query)}`,
  });
  try {
    await web.read(url, { method: 'POST', streams: true }, async (answer) => {
      for await (const letters of mailIn(answer, shownAddress(base))) await take(letters);
    });
  } catch (error) {
    if (error instanceof ServerBusy && error.message.includes('(500)'))
      error.hints.push('An archive also answers so to a query that it cannot read.');
    if (!(error instanceof Problem && error.kind === 'not-found' && /no results/i.test(error.message)))
      throw error;
  }
}

/** It always has a time, since an empty query would bring the whole archive. */
const bounded = (query: string | undefined, from: number, to?: number): string =>
  `${query ? `(${query}) AND ` : ''}rt:${Math.max(from, EARLIEST)}..${to ?? ''}`;

/** A query for lists or recipients matches the replies by itself. */
const needsThreads = (query = ''): boolean =>
  query.split(/[\s()]+/).some((term) => !/^((l|tc|a):.*|OR|)$/.test(term));

function receivedAt({ raw }: Letter): number {
  const { headers } = readHeaders(raw.slice(0, raw.indexOf('\n\n') + 1));
  const valueOf = (wanted: string): string => headers.find(({ name }) => name === wanted)?.value ?? '';
  const relayed = /;([^;]*)$/.exec(valueOf('received'))?.[1] ?? '';
  return Math.floor((Date.parse(relayed) || Date.parse(valueOf('date')) || 0) / 1000);
}

export async function syncArchive(web: Web, source: Source, intake: Intake<Cursor>): Promise<void> {
  const { query } = source;
  const [now, withThreads, paths] = [nowInSeconds(), needsThreads(query), pathsAskedFor(query)];
  const cursor = { ...intake.cursor };
  const isThorough = withThreads && (intake.isRequested || (cursor.thoroughAt ?? 0) < now - THOROUGH_PAUSE);
  const overlap = isThorough ? THREADS_OVERLAP : OVERLAP;
  // A long stretch is taken in several requests, oldest first, so that it can be resumed.
  const isBehind = (cursor.syncedAt ?? 0) < now - FIRST_SPAN;
  let from = cursor.resumeAt ?? Math.max(startOf(source.since), (cursor.newest ?? 0) - overlap, EARLIEST);

  for (let span = FIRST_SPAN; ;) {
    const to = isBehind && from + span < now ? from + span : undefined;
    const held: Letter[][] = [];
    let count = 0;
    await searchArchive(web, baseOf(source.location), bounded(query, from, to), withThreads, (letters) => {
      count += letters.length;
      // A whole thread may bring mail from after this stretch, and a clock may be wrong.
      const times = letters.map(receivedAt).filter((time) => time <= (to ?? now));
      cursor.newest = Math.max(cursor.newest ?? 0, ...times);
      return paths ? held.push(letters) : intake.take(letters);
    });
    if (paths) await intake.take(threadsTouching(held.flat(), paths));
    if (to === undefined) break;
    await intake.reached({ ...cursor, resumeAt: to });
    [from, span] = [to, count === 0 ? span * 4 : count < FEW_MAILS ? span * 2 : span];
    if (count > 4 * FEW_MAILS) span = Math.max(Math.floor(span / 4), DAY);
  }
  await intake.reached({
    newest: cursor.newest,
    syncedAt: now,
    thoroughAt: isThorough ? now : cursor.thoroughAt,
  });
}

/** Reads the count off the page of search results. */
export async function estimateArchive(web: Web, { location, query, since }: Source): Promise<Estimate> {
  const search = `q=${encodeURIComponent(bounded(query, startOf(since)))}&l=1`;
  const url = Object.assign(baseOf(location), { search });
  const page = await unlessNotFound(web.read(url, {}, (answer) => collected(answer).then(String)));
  const count = /Results \d+-\d+ of ~?(\d+)/.exec(page ?? '')?.[1];
  if (count) return { count: Number(count), noun: 'mail' };
  // No match and no archive both give 404, so its feed is asked for.
  const feed = await web.read(below(baseOf(location), 'new.atom'), {}, (answer) => collected(answer, 500));
  if (!feed.includes('<feed')) throw webPage(baseOf(location));
  return { count: page === undefined ? 0 : undefined, noun: 'mail' };
}
