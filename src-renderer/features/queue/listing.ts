/** The list that the Queue tab shows. The page holds only the rows near the screen. */
import { keepPreviousData } from '@tanstack/react-query';
import { create } from 'zustand';
import type { QueueCounts, QueueList, QueuePage } from '../../../shared/api/queue';
import type { Column, QueueRow, View } from '../../../shared/queue';
import { isShown, useTab } from '../../common/tabs';
import { lane, paced } from '../../platform/pacing';
import { queryClient } from '../../platform/queries';
import { ask, onServiceEvent } from '../../platform/service';
import { settled, watchQuery } from '../../platform/watching';
import { useRepository } from '../repository/store';

interface ListingState {
  list: QueueList;
  /** The first row on the screen. */
  top: number;
  /** The row that the keyboard is on. It follows its series while the list changes around it. */
  cursor: { index: number; id?: string };
  selected: ReadonlySet<string>;
  /** Whether the window has its store, so that it does not list another's first. */
  isReady: boolean;
}

const STEP = 20;
const ROWS_ASKED = 5 * STEP;
const NONE: ReadonlySet<string> = new Set();

export const FIRST_LIST: QueueList = { view: 'turn', search: '', sort: { column: 'last', descending: true } };

export const useListing = create<ListingState>(() => ({
  list: FIRST_LIST,
  top: 0,
  cursor: { index: 0 },
  selected: NONE,
  isReady: false,
}));

export const showList = (list: QueueList): void =>
  useListing.setState({ list, top: 0, cursor: { index: 0 }, selected: NONE });
const changeList = (change: Partial<QueueList>): void =>
  showList({ ...useListing.getState().list, ...change });

export const showView = (view: View): void => changeList({ view, search: '' });
export const search = (text: string): void => changeList({ search: text });
export const showSearch = (text: string): void => changeList({ view: 'turn', search: text });

export function sortBy(column: Column): void {
  const { list, selected } = useListing.getState();
  const startsDescending = ['patches', 'reviewed', 'checks', 'last'].includes(column);
  changeList({
    sort: { column, descending: list.sort.column === column ? !list.sort.descending : startsDescending },
  });
  useListing.setState({ selected });
}

const isWanted = (): boolean => isShown('queue') && useListing.getState().isReady;
const placeKey = (): unknown => [isWanted(), useRepository.getState().repository?.revision];
const SOURCES = [useListing, useTab, useRepository];
const inTurn = lane();

export const usePage = watchQuery<QueuePage & { list: QueueList }>(SOURCES, () => {
  const { list, top } = useListing.getState();
  const offset = Math.max(Math.floor(top / STEP) - 1, 0) * STEP;
  return {
    queryKey: ['queue', 'rows', placeKey(), list, offset],
    queryFn: async ({ signal }) => ({
      ...(await inTurn(signal, () => ask('queueRows', { ...list, offset, count: ROWS_ASKED }))),
      list,
    }),
    enabled: isWanted(),
    placeholderData: keepPreviousData,
  };
});

export const useCounts = watchQuery<QueueCounts>(SOURCES, () => ({
  queryKey: ['queue', 'counts', placeKey()],
  queryFn: () => ask('queueCounts'),
  enabled: isWanted(),
  placeholderData: keepPreviousData,
}));

/** Paced, since each invalidation discards the reading before it. */
export const refreshList = paced(() => queryClient.invalidateQueries({ queryKey: ['queue'] }));

const CLOCK_MILLISECONDS = 60_000;

onServiceEvent(({ kind }) => kind === 'queue' && void refreshList());
// Snoozes end, and ages grow.
setInterval(() => void refreshList(), CLOCK_MILLISECONDS);

export function rowAt(index: number, page = usePage.getState().data): QueueRow | undefined {
  return page?.rows[index - page.offset];
}

usePage.subscribe(({ data, isPlaceholderData }) => {
  if (!data || isPlaceholderData) return;
  const { cursor } = useListing.getState();
  const found = data.rows.findIndex(({ id }) => id === cursor.id);
  // Until the user moves, the cursor stays on top while mail comes in.
  const index = found >= 0 ? data.offset + found : Math.max(Math.min(cursor.index, data.total - 1), 0);
  const id = cursor.id && (rowAt(index, data)?.id ?? cursor.id);
  if (index !== cursor.index || id !== cursor.id) useListing.setState({ cursor: { index, id } });
});

export function moveCursorTo(wanted: number): void {
  const index = Math.max(Math.min(wanted, (usePage.getState().data?.total ?? 1) - 1), 0);
  const row = rowAt(index);
  // A row that is not here yet is asked for at once, so that the next key finds it.
  useListing.setState({ cursor: { index, id: row?.id ?? 'pending' }, ...(row ? {} : { top: index }) });
}

export const stepCursor = (by: number): void => moveCursorTo(useListing.getState().cursor.index + by);

export async function rowAtCursor(): Promise<QueueRow | undefined> {
  if (usePage.getState().isPlaceholderData) await settled(usePage);
  return rowAt(useListing.getState().cursor.index);
}

export const listedIds = (): Promise<string[]> => ask('queueIds', useListing.getState().list);

export const select = (ids: Iterable<string>): void => useListing.setState({ selected: new Set(ids) });

export async function toggleAtCursor(): Promise<void> {
  const id = (await rowAtCursor())?.id;
  const { selected } = useListing.getState();
  if (id) select(selected.has(id) ? [...selected].filter((other) => other !== id) : [...selected, id]);
}

export async function selectThrough(index: number): Promise<void> {
  const from = useListing.getState().cursor.index;
  moveCursorTo(index);
  const to = useListing.getState().cursor.index;
  const ids = await listedIds();
  select([...useListing.getState().selected, ...ids.slice(Math.min(from, to), Math.max(from, to) + 1)]);
}
