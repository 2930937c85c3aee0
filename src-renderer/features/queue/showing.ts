/** Opens a series in Review, and keeps it in step with the store. */
import { replaceEqualDeep } from '@tanstack/react-query';
import type { SeriesView, VersionView } from '../../../shared/api/queue';
import { attempt } from '../../common/notices';
import { showTab } from '../../common/tabs';
import { replacingScreen } from '../../common/waiting';
import { paced } from '../../platform/pacing';
import { ask, onServiceEvent } from '../../platform/service';
import { editCount, hasUnsaved, withUnsaved } from './drafts';
import { rowsOf, useQueue } from './store';

/** Where in a series to start. By default, at the first patch of its newest version. */
interface Start {
  versionId?: string;
  mailId?: string;
}

let lastAsked = 0;

function show(
  series: SeriesView,
  drafts: ReturnType<typeof withUnsaved>,
  { versionId, mailId }: Start,
): void {
  const holds = (version: VersionView): boolean => rowsOf(version).some(({ id }) => id === mailId);
  const candidates = series.versions.filter(holds);
  const version =
    candidates.find(({ id }) => id === versionId) ?? candidates.at(-1) ?? series.versions.at(-1);
  const rows = version ? rowsOf(version, drafts) : [];
  const isThere = candidates.length > 0 || series.thread.some(({ id }) => id === mailId);
  const first =
    rows.find(({ number }) => number > 0) ??
    rows[0] ??
    series.thread.find(({ id }) => series.unread.includes(id)) ??
    series.thread[0];
  useQueue.setState({ series, version, drafts, mailId: isThere ? mailId : first?.id });
}

export function closeSeries(): void {
  lastAsked++;
  useQueue.setState({ series: undefined, version: undefined, mailId: undefined, drafts: {} });
}

/** `wanted` is the series, its ID, or that of any of its mails. Gives whether it is in the store. */
export async function openSeries(wanted: string | SeriesView, start: Start = {}): Promise<boolean> {
  const asked = ++lastAsked;
  const series = typeof wanted === 'string' ? await ask('series', { seriesId: wanted }) : wanted;
  const stored = series && (await ask('openSeries', { seriesId: series.id }));
  if (series && stored && asked === lastAsked) show(series, withUnsaved(stored), start);
  return Boolean(series);
}

export async function review(wanted: string | SeriesView, start?: Start): Promise<void> {
  await replacingScreen(async () => {
    if (await attempt(() => openSeries(wanted, start))) showTab('review');
  });
}

/** Shows a mail wherever it is. */
export const showMail = (mailId: string): Promise<void> =>
  review(mailId, { mailId, versionId: useQueue.getState().version?.id });

/** Takes in new mail, and what another window has noted. */
export const refreshSeries = paced(async () => {
  const [{ series: before }, asked, edits] = [useQueue.getState(), lastAsked, editCount()];
  if (!before) return;
  const series = await ask('series', { seriesId: before.id });
  const stored = series && (await ask('openSeries', { seriesId: series.id }));
  // It may have begun while another series was on its way.
  if (asked !== lastAsked || useQueue.getState().series?.id !== before.id) return;
  if (!series || !stored) return closeSeries();
  const now = useQueue.getState();
  // What was typed meanwhile is newer than the answer.
  const drafts = editCount() === edits && !hasUnsaved() ? replaceEqualDeep(now.drafts, stored) : now.drafts;
  show(replaceEqualDeep(before, series), drafts, { versionId: now.version?.id, mailId: now.mailId });
});

onServiceEvent(({ kind }) => kind === 'queue' && void attempt(refreshSeries));
