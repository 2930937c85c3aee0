/** What the other screens show of fetching and of the sources. */
import type { ReactNode } from 'react';
import type { SourceView } from '../../../shared/api/sources';
import type { ProblemKind } from '../../../shared/problem';
import { attempt } from '../../common/notices';
import { ask } from '../../platform/service';
import { Button } from '../../ui/controls';
import { formatCount, formatSize, shortAge } from '../../ui/format';
import { Spinner } from '../../ui/states';
import { useRepository } from '../repository/store';
import { cancelFetching, refetchSeries, useFetching } from './fetching';
import { openSourceDialog, sync, useSources } from './store';
import './sources.css';

const TROUBLES: Partial<Record<ProblemKind, string>> = {
  offline: 'offline',
  login: 'no login',
  certificate: 'certificate',
  'not-found': 'not found',
  'web-page': 'blocked',
  server: 'server error',
};

export function lastSync(syncedAt: number | undefined): string {
  if (!syncedAt) return 'not yet';
  const age = shortAge(syncedAt);
  return age === 'now' ? 'just now' : /^\d/.test(age) ? `${age} ago` : age;
}

function Status({ source: { progress, problem, syncedAt } }: { source: SourceView }): ReactNode {
  if (progress !== undefined)
    return (
      <span className="row muted count">
        <Spinner /> {progress > 0 ? formatCount(progress) : 'syncing'}
      </span>
    );
  return problem ? (
    <span className="warn">{TROUBLES[problem.kind] ?? 'failed'}</span>
  ) : (
    <span className="muted">{lastSync(syncedAt)}</span>
  );
}

export function SourceList(): ReactNode {
  const sources = useSources(({ data }) => data) ?? [];
  const hasRepository = useRepository(({ repository }) => repository !== undefined);
  if (!hasRepository) return null;
  return (
    <>
      <h2>Sources</h2>
      {sources.map((source) => (
        <button
          key={source.name}
          className="item source"
          title={source.problem?.message ?? source.location}
          onClick={() => openSourceDialog({ kind: 'source', name: source.name })}
        >
          <span className="grow clipped">{source.name}</span> <Status source={source} />
        </button>
      ))}
      <button className="item add-source" onClick={() => openSourceDialog({ kind: 'add' })}>
        Add a source…
      </button>
    </>
  );
}

export function SyncButton(): ReactNode {
  const sources = useSources(({ data }) => data) ?? [];
  if (sources.length === 0) return null;
  // A short poll must not turn the button into another under the pointer.
  const isLong = sources.some(({ progress = 0 }) => progress > 200);
  return isLong ? (
    <Button onClick={() => void attempt(() => ask('cancelSync'))}>Stop syncing</Button>
  ) : (
    <Button onClick={() => void attempt(() => sync())}>Sync</Button>
  );
}

export function FetchStatus(): ReactNode {
  const { count, bytes } = useFetching();
  if (count === 0) return null;
  return (
    <span className="row muted" role="status">
      <Spinner /> <span className="clipped">Fetching…{bytes > 0 && ` ${formatSize(bytes)}`}</span>
      <Button onClick={() => void cancelFetching()}>Cancel</Button>
    </span>
  );
}

/** For a series with a gap. */
export function FetchIt({ seriesId, tabIndex }: { seriesId: string; tabIndex?: number }): ReactNode {
  return (
    <Button look="link" className="fetch-it" tabIndex={tabIndex} onClick={() => void refetchSeries(seriesId)}>
      Fetch it
    </Button>
  );
}
