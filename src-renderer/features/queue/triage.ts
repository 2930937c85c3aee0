/** What is done to whole series: to those that are selected, or else to the one at the cursor or in Review. */
import { create } from 'zustand';
import type { Triage } from '../../../shared/api/queue';
import { counted } from '../../../shared/words';
import { announce, attempt } from '../../common/notices';
import { askingToOverwrite, choosePath, confirm } from '../../common/questions';
import { isShown, showTab } from '../../common/tabs';
import { replacingScreen } from '../../common/waiting';
import { ask } from '../../platform/service';
import { formatDay } from '../../ui/format';
import { saveDrafts } from './drafts';
import { listedIds, refreshList, rowAtCursor, select, useListing, usePage } from './listing';
import { refreshSeries, review } from './showing';
import { useQueue } from './store';

export const useTriage = create<{
  dialog?: { kind: 'snooze' | 'label' | 'stack'; ids: string[] };
  /** The newest last. */
  undoable: number[];
}>(() => ({ undoable: [] }));

export const closeDialog = (): void => useTriage.setState({ dialog: undefined });

let last: Promise<unknown> = Promise.resolve();

/** A key that is pressed twice in a hurry acts on the list as the first press has left it. */
export function inOrder(work: () => Promise<unknown>): Promise<unknown> {
  return (last = last.then(() => attempt(work)));
}

export async function targetIds(): Promise<string[]> {
  const { selected } = useListing.getState();
  if (isShown('queue') && selected.size > 0) return [...selected];
  const id = isShown('queue') ? (await rowAtCursor())?.id : useQueue.getState().series?.id;
  return id ? [id] : [];
}

/** Those of the targets that are near the screen. */
export const rowsAmong = (ids: string[]): NonNullable<ReturnType<typeof usePage.getState>['data']>['rows'] =>
  usePage.getState().data?.rows.filter(({ id }) => ids.includes(id)) ?? [];

export function nameOf(ids: string[]): string {
  const { series, version } = useQueue.getState();
  const open = series?.id === ids[0] ? (version?.title ?? series?.thread[0]?.subject) : undefined;
  const title = ids.length === 1 ? (rowsAmong(ids)[0]?.title ?? open) : undefined;
  const noun =
    useListing.getState().list.view === 'discussions' ? ['discussion', 'discussions'] : ['series', 'series'];
  return title
    ? `“${title.length > 50 ? `${title.slice(0, 49)}…` : title}”`
    : counted(ids.length, noun[0] ?? '', noun[1]);
}

function wordsFor(triage: Triage, what: string): string {
  switch (triage.action) {
    case 'archive':
      return triage.on ? `Archived ${what}.` : `Took ${what} out of the archive.`;
    case 'read':
      return `Marked ${what} as ${triage.on ? 'read' : 'unread'}.`;
    case 'snooze':
      return triage.until
        ? `Snoozed ${what} until ${formatDay(triage.until)}.`
        : `Ended the snooze of ${what}.`;
    case 'label':
      return triage.on ? `Labelled ${what} ${triage.label}.` : `Took the label ${triage.label} off ${what}.`;
  }
}

const refresh = (): Promise<unknown> => Promise.all([refreshList(), refreshSeries()]);

export async function triage(ids: string[], wanted: Triage): Promise<void> {
  if (ids.length === 0) return;
  const words = wordsFor(wanted, nameOf(ids));
  const { undo } = await ask('triage', { ids, triage: wanted });
  useTriage.setState(({ undoable }) => ({ undoable: [...undoable, undo].slice(-50) }));
  select([]);
  await refresh();
  announce(words, { label: 'Undo', run: undoTriage });
}

export const undoTriage = (): Promise<unknown> =>
  inOrder(async () => {
    const { undoable } = useTriage.getState();
    const undo = undoable.at(-1);
    if (undo === undefined) return;
    useTriage.setState({ undoable: undoable.slice(0, -1) });
    await ask('undoTriage', { undo });
    await refresh();
    announce('Undone.');
  });

export const toggleArchived = (): Promise<unknown> =>
  inOrder(async () => {
    const ids = await targetIds();
    const rows = rowsAmong(ids);
    const areArchived = isShown('queue')
      ? rows.length > 0 && rows.every(({ state }) => state === 'archived')
      : useQueue.getState().series?.archived;
    await triage(ids, { action: 'archive', on: !areArchived });
  });

export const toggleRead = (): Promise<unknown> =>
  inOrder(async () => {
    const ids = await targetIds();
    const rows = rowsAmong(ids);
    await triage(ids, {
      action: 'read',
      on: rows.length < ids.length || rows.some(({ unread }) => unread > 0),
    });
  });

export const openDialog = (kind: 'snooze' | 'label' | 'stack'): Promise<unknown> =>
  inOrder(async () => {
    const ids = await targetIds();
    if (ids.length > 0) useTriage.setState({ dialog: { kind, ids } });
  });

/** The neighbour of the open series in the Queue's list. One that has left the list is followed by what took its place. */
async function neighbour(by: number): Promise<{ id: string; index: number } | undefined> {
  const [ids, { cursor }] = [await listedIds(), useListing.getState()];
  const at = ids.indexOf(useQueue.getState().series?.id ?? '');
  const index = at >= 0 ? at + by : Math.min(cursor.index, ids.length - 1) + Math.min(by, 0);
  const id = ids[index];
  return id ? { id, index } : undefined;
}

const leavingSeries = (work: () => Promise<unknown>): Promise<unknown> =>
  replacingScreen(() => inOrder(work));

export const stepSeries = (by: number): Promise<unknown> =>
  leavingSeries(async () => {
    const next = await neighbour(by);
    if (!next) return announce(`This is the ${by > 0 ? 'last' : 'first'} of the list.`);
    useListing.setState({ cursor: next, top: next.index });
    await review(next.id);
  });

export const archiveAndGoOn = (): Promise<unknown> =>
  leavingSeries(async () => {
    const next = await neighbour(1);
    await triage(await targetIds(), { action: 'archive', on: true });
    if (!next) return showTab('queue');
    useListing.setState({ cursor: next, top: next.index });
    await review(next.id);
  });

export async function removeSeries(): Promise<void> {
  const ids = await targetIds();
  const question = {
    title: `Remove ${nameOf(ids)}?`,
    text: 'The stored mail goes, with your ticks, edits and draft comments on it. This cannot be undone. Your mail files and the commits stay.',
    action: 'Remove',
    destructive: true,
  };
  if (ids.length === 0 || !(await confirm(question))) return;
  await saveDrafts.settled();
  await ask('removeSeries', { ids });
  select([]);
  showTab('queue');
  await refresh();
}

export async function saveAsMbox(): Promise<void> {
  const ids = await targetIds();
  const path = ids.length > 0 && (await choosePath('save', 'Save as an mbox', 'series.mbox'));
  const saved = path && (await askingToOverwrite((overwrite) => ask('saveSeries', { ids, path, overwrite })));
  if (saved) announce(`Saved ${counted(saved.written.mails, 'mail')} to ${path}.`);
}

export async function saveSearch(query: string, isSaved: boolean): Promise<void> {
  await ask('saveSearch', { query: query.trim(), isSaved });
  await refreshList();
}
