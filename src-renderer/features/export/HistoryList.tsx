import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type MouseEvent, type ReactNode, useEffect, useMemo, useRef } from 'react';
import type { HistoryCommit } from '../../../shared/export';
import { counted, shortId } from '../../../shared/words';
import { useServiceQuery } from '../../platform/queries';
import { Button, TextInput, Tick } from '../../ui/controls';
import { timeAgo } from '../../ui/format';
import { Loading, ProblemBanner } from '../../ui/states';
import { showMail } from '../queue/showing';
import {
  loadMore,
  searchHistory,
  showCommit,
  stepCommit,
  tickThrough,
  toggleCommit,
  useCommits,
  useHistory,
  useHistoryPages,
} from './history';
import { setTicked, useExport } from './store';

const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  Home: -Infinity,
};
const LOADED_AHEAD = 50;

function onKeyDown(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  if (step === undefined) return;
  event.preventDefault();
  stepCommit(step, event.shiftKey);
}

function onClick(event: MouseEvent, id: string): void {
  if (event.shiftKey) tickThrough(id);
  else if (event.ctrlKey || event.metaKey) toggleCommit(id);
  else showCommit(id);
}

export function HistoryList(): ReactNode {
  const { query, current } = useHistory();
  const commits = useCommits();
  const { data, error: problem, isPending, isPlaceholderData } = useHistoryPages();
  const isStale = isPending || isPlaceholderData;
  const more = !problem && data?.pages.at(-1)?.more === true;
  const tickedIds = useExport((state) => state.ticked);
  const ticked = useMemo(() => new Set(tickedIds), [tickedIds]);
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: commits.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => 52,
    overscan: 10,
  });
  const rows = list.getVirtualItems();
  const isNearEnd = (rows.at(-1)?.index ?? 0) > commits.length - LOADED_AHEAD;
  useEffect(() => {
    if (more && isNearEnd && !isStale) loadMore();
  }, [more, isNearEnd, isStale]);
  useEffect(() => {
    const index = useCommits.getState().findIndex(({ id }) => id === current);
    if (index >= 0) list.scrollToIndex(index);
  }, [list, current]);

  const pageStart = Math.floor((rows[0]?.index ?? 0) / LOADED_AHEAD) * LOADED_AHEAD;
  const nearby = commits.slice(pageStart, pageStart + 3 * LOADED_AHEAD).map(({ id }) => id);
  const threads = useServiceQuery('patchesBehind', nearby.length > 0 ? { commits: nearby } : undefined).data;
  const isCurrentDrawn = rows.some(({ index }) => commits[index]?.id === current);
  return (
    <>
      <div className="history-heading stack">
        <TextInput
          type="search"
          aria-label="Search the history"
          placeholder="Search, or a range such as origin/main.."
          value={query}
          onChange={searchHistory}
        />
        <p className="row">
          <small className="muted grow">{counted(ticked.size, 'commit')} ticked</small>
          {query && commits.length > 0 && !more && (
            <Button
              look="link"
              onClick={() =>
                setTicked(
                  commits.map(({ id }) => id),
                  true,
                )
              }
            >
              Tick all {commits.length}
            </Button>
          )}
          {ticked.size > 0 && (
            <Button look="link" onClick={() => setTicked(tickedIds, false)}>
              Untick all
            </Button>
          )}
        </p>
      </div>
      {problem && <ProblemBanner problem={problem} />}
      {commits.length === 0 && isStale && <Loading>Reading the history…</Loading>}
      {commits.length === 0 && !isStale && !problem && (
        <p className="loading">{query ? 'No commit matches.' : 'This branch has no commits yet.'}</p>
      )}
      <div
        ref={scroller}
        className="scroller"
        role={commits.length > 0 ? 'listbox' : undefined}
        aria-label={commits.length > 0 ? 'Commits' : undefined}
        aria-activedescendant={isCurrentDrawn ? `commit-${current}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div style={{ height: list.getTotalSize() }}>
          {rows.map(({ index, start }) => {
            const commit = commits[index] as HistoryCommit;
            return (
              <div key={commit.id} className="placed" style={{ top: start }}>
                <Row
                  commit={commit}
                  isTicked={ticked.has(commit.id)}
                  isCurrent={commit.id === current}
                  mailId={threads?.[commit.id]}
                />
              </div>
            );
          })}
        </div>
      </div>
    </>
  );
}

function Row({
  commit,
  isTicked,
  isCurrent,
  mailId,
}: {
  commit: HistoryCommit;
  isTicked: boolean;
  isCurrent: boolean;
  /** The patch that it came from. */
  mailId?: string;
}): ReactNode {
  const { id, subject, author, seconds, refs, isMerge } = commit;
  return (
    <div
      id={`commit-${id}`}
      className="item commit"
      role="option"
      aria-selected={isCurrent}
      aria-checked={isTicked}
      onClick={(event) => onClick(event, id)}
    >
      <Tick value={isTicked} onToggle={() => toggleCommit(id)} />
      <div className="grow">
        <div className="clipped" title={subject}>
          {subject}
        </div>
        <div className="row">
          <small className="muted clipped grow">
            <code>{shortId(id)}</code> {author} · {timeAgo(seconds)}
          </small>
          {mailId && (
            <small
              className="thread-link"
              title="Open the thread that it came from"
              onClick={() => void showMail(mailId)}
            >
              thread
            </small>
          )}
          {[...(isMerge ? ['merge'] : []), ...refs.slice(0, 2)].map((label) => (
            <span key={label} className="badge clipped" title={refs.join(', ')}>
              {label}
            </span>
          ))}
        </div>
      </div>
    </div>
  );
}
