import type { VersionView } from '../../../shared/api/queue';
import { rowsOf, useQueue } from '../queue/store';
import { type PlainOverview, useReview } from './store';

/** The version before the shown one, or else the one after it. */
export function versionToCompare(): VersionView | undefined {
  const { series, version } = useQueue.getState();
  const index = series?.versions.findIndex(({ id }) => id === version?.id) ?? 0;
  return series?.versions[index - 1] ?? series?.versions[index + 1];
}

export function compareVersions(): void {
  const other = versionToCompare();
  if (other) useReview.setState({ overview: { kind: 'compare', otherId: other.id } });
}

export function compareWithTwin(twin: string): void {
  const other = useQueue
    .getState()
    .series?.versions.find((version) => rowsOf(version).some(({ id }) => id === twin));
  if (other) useReview.setState({ overview: { kind: 'compare', otherId: other.id } });
}

export const compareWithCommit = (mailId: string, commit: string): void =>
  useReview.setState({ overview: { kind: 'commit', mailId, commit } });

export const showOverview = (kind: PlainOverview): void => useReview.setState({ overview: { kind } });
export const closeOverview = (): void => useReview.setState({ overview: undefined });
