/** The series, or the discussion, that is open in Review. */
import { create } from 'zustand';
import type { PatchRow, SeriesView, VersionView } from '../../../shared/api/queue';
import type { Drafts } from '../../../shared/choice';
import { inChosenOrder } from '../../../shared/order';

export interface QueueState {
  /** The open series, and the version of it that is shown. */
  series?: SeriesView;
  version?: VersionView;
  /** The selected mail: of that version, or of the discussion. */
  mailId?: string;
  drafts: Drafts;
  /** What is being opened. */
  opening?: string;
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
  const { series, version, drafts, mailId } = useQueue.getState();
  const rows = version ? rowsOf(version, drafts) : (series?.thread ?? []);
  const index = rows.findIndex(({ id }) => id === mailId) + by;
  const row = rows[Math.max(0, Math.min(index, rows.length - 1))];
  if (row) selectMail(row.id);
}
