import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronUp, Inbox, SearchX } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from 'react';
import type { QueueList } from '../../../shared/api/queue';
import { COLUMNS, type Column, type View } from '../../../shared/queue';
import { attempt } from '../../common/notices';
import { Empty, Loading, ProblemText } from '../../ui/states';
import { checkedOutName, useRepository } from '../repository/store';
import { moveCursorTo, rowAt, selectThrough, sortBy, useListing, usePage } from './listing';
import { useWork } from './opening';
import { SeriesRow } from './SeriesRow';

const ROW_HEIGHT = 54;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: 1e9,
  Home: -1e9,
};

const EMPTY_VIEWS: Record<View, [title: string, text: string]> = {
  turn: [
    'Nothing waits for you',
    'A new series, a new version or an answer from an author appears here. To bring in mail, drop a mailbox, paste a link, or add a source.',
  ],
  ready: [
    'Nothing is ready',
    'A series is ready when it is whole, each patch is reviewed or acked, and it applies.',
  ],
  waiting: ['Nothing waits for an author', 'A series is here while a reviewer has spoken last.'],
  mine: ['No open series is yours', 'Yours are those that were sent from the address in your git config.'],
  snoozed: ['Nothing is snoozed', 'A snoozed series returns at its date, or with new mail.'],
  landed: [
    'Nothing has landed',
    'A series is here once each of its patches has a commit on HEAD or its upstream.',
  ],
  stale: ['Nothing is stale', 'A series is here when the list has long been silent about it.'],
  archived: ['Nothing is archived', 'An archived series returns with new mail.'],
  discussions: ['No discussions', 'Threads that hold no series are here.'],
};

export const focusGrid = (): void => document.querySelector<HTMLElement>('.series-grid')?.focus();

function onKeyDown(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  if (step === undefined || event.altKey) return;
  event.preventDefault();
  const index = useListing.getState().cursor.index + step;
  if (event.shiftKey) void attempt(() => selectThrough(index));
  else moveCursorTo(index);
}

export function SeriesGrid(): ReactNode {
  const { list, cursor, selected } = useListing();
  const { data: page, error } = usePage();
  const total = page?.total ?? 0;
  const scroller = useRef<HTMLDivElement>(null);
  const rows = useVirtualizer({
    count: total,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
    onChange: ({ range }) =>
      range &&
      range.startIndex !== useListing.getState().top &&
      useListing.setState({ top: range.startIndex }),
  });
  const hasRows = total > 0;
  // The benchmark reads this mark.
  useEffect(() => void (hasRows && performance.mark('first-rows')), [hasRows]);
  useEffect(() => rows.scrollToIndex(cursor.index), [rows, cursor.index, list, hasRows]);
  useEffect(
    () => void (document.activeElement?.matches('input, [role=tab]:focus-visible') || focusGrid()),
    [],
  );

  const items = rows.getVirtualItems();
  const isCursorDrawn = items.some(({ index }) => index === cursor.index && rowAt(index, page));
  const isDiscussions = (page?.list ?? list).view === 'discussions';
  return (
    <div className="column grow listed">
      <div
        className="series-grid column grow"
        role="grid"
        aria-label="Series"
        aria-rowcount={total + 1}
        aria-multiselectable
        aria-activedescendant={isCursorDrawn ? `row-${cursor.index}` : undefined}
        data-discussions={isDiscussions}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <Headings sort={list.sort} isDiscussions={isDiscussions} />
        <div ref={scroller} className="scroller" role="rowgroup" tabIndex={-1}>
          <div style={{ height: rows.getTotalSize() }}>
            {items.map(({ index, start }) => {
              const row = rowAt(index, page);
              return (
                row && (
                  <SeriesRow
                    key={row.id}
                    {...{ row, index, start, isDiscussions }}
                    isAtCursor={index === cursor.index}
                    isSelected={selected.has(row.id)}
                    showsState={page?.list.search.trim() !== ''}
                  />
                )
              );
            })}
          </div>
        </div>
      </div>
      {(error || page?.total === 0) && (
        <div className="no-rows" role="status">
          {error ? <ProblemText problem={error} /> : <NoRows list={page?.list ?? list} />}
        </div>
      )}
    </div>
  );
}

function NoRows({ list: { view, search } }: { list: QueueList }): ReactNode {
  const [title, text] = EMPTY_VIEWS[view];
  if (useWork()) return <Loading>Working on the mail…</Loading>;
  return search.trim() ? (
    <Empty icon={SearchX} title={view === 'discussions' ? 'No discussion matches' : 'No series matches'}>
      <p>Words must match whole. End one with * to match its start.</p>
    </Empty>
  ) : (
    <Empty icon={Inbox} title={title}>
      <p>{text}</p>
    </Empty>
  );
}

function Headings({ sort, isDiscussions }: { sort: QueueList['sort']; isDiscussions: boolean }): ReactNode {
  const repository = useRepository((state) => state.repository);
  const names: Partial<Record<Column, string>> = isDiscussions
    ? { title: 'Discussion', sender: 'From', last: 'Last' }
    : {
        ...{
          title: 'Series',
          sender: 'From',
          patches: 'Patches',
          forecast: repository ? `On ${checkedOutName(repository)}` : 'Applies',
        },
        ...{ reviewed: 'Reviewed', checks: 'Checks', last: 'Last' },
      };
  const Arrow = sort.descending ? ChevronDown : ChevronUp;
  return (
    <div className="grid-row headings" role="row" aria-rowindex={1}>
      {COLUMNS.filter((column) => names[column]).map((column) => (
        <div
          key={column}
          className={`cell-${column}`}
          role="columnheader"
          aria-sort={sort.column !== column ? undefined : sort.descending ? 'descending' : 'ascending'}
        >
          <button onClick={() => sortBy(column)}>
            <span className="clipped">{names[column]}</span>
            {sort.column === column && <Arrow size={12} aria-hidden />}
          </button>
        </div>
      ))}
    </div>
  );
}
