import { create } from 'zustand';
import type { QueueView, PatchRow, SeriesView, VersionView } from '../../../shared/api/queue';
import type { Drafts } from '../../../shared/choice';
import { inChosenOrder } from '../../../shared/order';
import { attempt } from '../../common/notices';
import { confirm } from '../../common/questions';
import { ask } from '../../platform/service';
import { setListing, useListing } from './listing';

export interface QueueState {
  /** The open series, and the version of it that is shown. */
  series?: SeriesView;
  version?: VersionView;
  /** The selected mail: of that version, or one that is in no series. */
  mailId?: string;
  drafts: Drafts;
  /** What is being opened. */
  opening?: string;
  /** How far a long mailbox has been read, and what its start holds. */
  reading?: { fraction: number; preview?: QueueView };
}

export const useQueue = create<QueueState>(() => ({ drafts: {} }));

/** As the user has arranged them. */
export const patchesOf = (version: VersionView | undefined, drafts: Drafts): PatchRow[] =>
  inChosenOrder(version?.patches ?? [], ({ id }) => drafts[id]);

export const rowsOf = (version: VersionView, drafts: Drafts = {}): PatchRow[] => [
  ...(version.cover ? [version.cover] : []),
  ...patchesOf(version, drafts),
];

export const selectedRow = ({ version, mailId }: QueueState): PatchRow | undefined =>
  version && rowsOf(version).find(({ id }) => id === mailId);

export const selectedPatch = (state: QueueState): PatchRow | undefined =>
  state.version?.patches.find(({ id }) => id === state.mailId);

export const numberLabel = ({ number }: PatchRow, { total }: VersionView): string => `${number}/${total}`;

const holds = (mailId: string | undefined) => (version: VersionView) =>
  rowsOf(version).some(({ id }) => id === mailId);

let lastOpened: SeriesView | undefined;

/** Opens the newest version at its first patch, unless `mailId` says otherwise. */
export async function openSeries(series: SeriesView | undefined, mailId?: string): Promise<void> {
  lastOpened = series;
  const stored = series && (await attempt(() => ask('openSeries', { seriesId: series.id })));
  if (lastOpened !== series) return;
  const state = useQueue.getState();
  const drafts = { ...stored, ...state.drafts };
  const candidates = series?.versions.filter(holds(mailId)) ?? [];
  const version =
    candidates.find(({ id }) => id === state.version?.id) ?? candidates.at(-1) ?? series?.versions.at(-1);
  const isThere = candidates.length > 0 || useListing.getState().other.some(({ id }) => id === mailId);
  const rows = version ? rowsOf(version, drafts) : [];
  const first = rows.find(({ number }) => number > 0) ?? rows[0];
  useQueue.setState({ series, version, drafts, mailId: isThere ? mailId : first?.id });
}

/** Shows a mail wherever it is. */
export function showMail(mailId: string): Promise<void> {
  const [inbox, { series }] = [useListing.getState(), useQueue.getState()];
  return openSeries(inbox.series.find(({ versions }) => versions.some(holds(mailId))) ?? series, mailId);
}

/** Takes a new listing. What is open stays so if it is still there, unless `wanted` names something else. */
export function showQueue(inbox: QueueView, wanted?: { seriesId?: string; mailId?: string }): Promise<void> {
  const { version, mailId } = useQueue.getState();
  setListing(inbox);
  const current = inbox.series.find(({ versions }) => versions.some(holds(version?.id)));
  const fallback = current ?? inbox.series.findLast(({ archived }) => !archived);
  const named = inbox.series.find(({ id }) => id === wanted?.seriesId);
  return named ? openSeries(named) : openSeries(fallback, wanted?.mailId ?? mailId);
}

export function chooseVersion(versionId: string): void {
  const state = useQueue.getState();
  const version = state.series?.versions.find(({ id }) => id === versionId);
  if (!version) return;
  const title = selectedRow(state)?.title;
  const row = rowsOf(version).find((other) => other.title === title) ?? version.patches[0] ?? version.cover;
  useQueue.setState({ version, mailId: row?.id });
}

export const selectMail = (mailId: string): void => useQueue.setState({ mailId });

export function stepMail(by: number): void {
  const { version, drafts, mailId } = useQueue.getState();
  const rows = version ? rowsOf(version, drafts) : [];
  const index = rows.findIndex(({ id }) => id === mailId) + by;
  const row = rows[Math.max(0, Math.min(index, rows.length - 1))];
  if (row) selectMail(row.id);
}

export function stepSeries(by: number): void {
  const [inbox, { series }] = [useListing.getState(), useQueue.getState()];
  const listed = inbox.series.filter(({ id, archived }) => !archived || id === series?.id);
  const next = listed.at((listed.findIndex(({ id }) => id === series?.id) + by) % listed.length);
  if (next) void openSeries(next);
}

export async function toggleArchived(): Promise<void> {
  const { series } = useQueue.getState();
  if (!series) return;
  const inbox = await ask('archiveSeries', { seriesId: series.id, archived: !series.archived });
  if (series.archived) return showQueue(inbox);
  setListing(inbox);
  await openSeries(inbox.series.findLast(({ archived }) => !archived));
}

export async function removeSeries(): Promise<void> {
  const { series, version } = useQueue.getState();
  const question = {
    title: `Remove “${version?.title}”?`,
    text: 'Your ticks, edits and draft comments on it go too. The mail files and the commits stay.',
    action: 'Remove',
    destructive: true,
  };
  if (!series || !(await confirm(question))) return;
  const inbox = await ask('removeSeries', { seriesId: series.id });
  const removed = new Set(series.versions.flatMap((each) => rowsOf(each).map(({ id }) => id)));
  useQueue.setState(({ drafts }) => ({
    drafts: Object.fromEntries(Object.entries(drafts).filter(([id]) => !removed.has(id))),
  }));
  await showQueue(inbox);
}
