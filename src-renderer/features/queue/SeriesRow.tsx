import { type MouseEvent, type ReactNode, memo } from 'react';
import { describeChecks, worstOf } from '../../../shared/checks';
import { describeTally } from '../../../shared/past';
import type { Outlook, QueueRow } from '../../../shared/queue';
import { counted } from '../../../shared/words';
import { attempt } from '../../common/notices';
import { Tick } from '../../ui/controls';
import { formatDate, shortAge } from '../../ui/format';
import { CHECK_LOOKS } from '../checks/CheckParts';
import { PatchworkChecks, stateWords } from '../sources/Patchwork';
import { FetchIt } from '../sources/SourceParts';
import { reviewAtCursor } from './commands';
import { Missing } from './Extent';
import { moveCursorTo, selectThrough, toggleAtCursor } from './listing';
import { UnreadDot } from './UnreadDot';

const NOTHING = <span className="muted">–</span>;
const MOST_TAGS = 4;

function OutlookText({ outlook: { verdict, count } }: { outlook: Outlook }): ReactNode {
  const [tone, text] = {
    clean: ['good', '✓ Applies'],
    merged: ['good', '✓ By merge'],
    repaired: ['warn', '✓ After repair'],
    applied: ['muted', '= Already there'],
    conflict: ['bad', `! ${counted(count, 'conflict')}`],
    failed: ['bad', `✕ ${count} ${count === 1 ? 'fails' : 'fail'}`],
  }[verdict];
  return <span className={tone}>{text}</span>;
}

function Checks({ row: { checks, patchwork }, outlook }: { row: QueueRow; outlook?: Outlook }): ReactNode {
  const own = typeof checks === 'object' ? checks : undefined;
  const tally = { fail: own?.fail ?? 0, warn: (own?.warn ?? 0) + (outlook?.findings ?? 0) };
  const worst = worstOf(tally);
  if (patchwork?.worst && worst !== 'fail' && !(patchwork.worst.state === 'success' && worst === 'warn'))
    return <PatchworkChecks summary={patchwork} />;
  if (checks === 'pending')
    return (
      <span className="muted" title="Running the checks">
        …
      </span>
    );
  if (!outlook && !own) return NOTHING;
  const [tone, sign] = CHECK_LOOKS[worst];
  const builtIn = 'whitespace errors, conflict markers, hidden characters, new executables or links';
  const title = [
    own && `Your checks: ${describeChecks(own)}`,
    outlook && `${outlook.findings || 'No'} ${builtIn}`,
  ];
  return (
    <span className={tone} title={title.filter(Boolean).join('\n')}>
      {worst === 'pass' ? sign : `${sign} ${tally[worst]}`}
    </span>
  );
}

function toggle(index: number): void {
  moveCursorTo(index);
  void toggleAtCursor();
}

function onClick(event: MouseEvent, index: number): void {
  if (event.shiftKey) void attempt(() => selectThrough(index));
  else if (event.ctrlKey || event.metaKey) toggle(index);
  else moveCursorTo(index);
}

interface RowProps {
  row: QueueRow;
  index: number;
  start: number;
  isAtCursor: boolean;
  isSelected: boolean;
  isDiscussions: boolean;
  /** A search mixes the states, which a view does not. */
  showsState: boolean;
}

export const SeriesRow = memo(function SeriesRow(props: RowProps): ReactNode {
  const { row, index, start, isAtCursor, isSelected, isDiscussions, showsState } = props;
  const {
    title,
    reason,
    state,
    version,
    prefixes,
    labels,
    total,
    missing,
    reviewed,
    unread,
    unreadReplies,
    outlook,
    signature,
    patchwork,
  } = row;
  const tags = [
    ...(version > 1 ? [`v${version}`] : []),
    ...prefixes.filter((word) => !row.isPull || !/^(git|pull)$/i.test(word)).slice(0, MOST_TAGS),
  ];
  const earlier = row.earlier && describeTally(row.earlier);
  const foreseen = state === 'landed' ? undefined : outlook;
  return (
    <div
      id={`row-${index}`}
      className="grid-row"
      style={{ top: start }}
      role="row"
      aria-rowindex={index + 2}
      aria-selected={isSelected}
      data-cursor={isAtCursor}
      data-unread={unread > 0}
      onClick={(event) => onClick(event, index)}
      onDoubleClick={({ target }) => (target as Element).closest('.tick, button') ?? void reviewAtCursor()}
    >
      <div className="cell-title" role="gridcell">
        <span className="row-mark">
          {unread > 0 && <UnreadDot />}
          <Tick value={isSelected} onToggle={() => toggle(index)} />
        </span>
        <div className="row">
          <span className="clipped row-title" title={title}>
            {title || '(no subject)'}
          </span>
          {tags.map((tag) => (
            <span key={tag} className="tag clipped">
              {tag}
            </span>
          ))}
          {labels.map((label) => (
            <span key={label} className="tag is-label clipped">
              {label}
            </span>
          ))}
        </div>
        <small className="muted clipped">
          {showsState &&
            ['open', 'waiting', 'stale'].includes(state) &&
            `${state.charAt(0).toUpperCase()}${state.slice(1)} · `}
          {missing.length > 0 && (
            <>
              <Missing total={total} missing={missing} /> · <FetchIt seriesId={row.id} tabIndex={-1} /> ·{' '}
            </>
          )}
          {reason}
          {unreadReplies > 0 && !isDiscussions && ` · ${counted(unreadReplies, 'new reply', 'new replies')}`}
          {earlier && ` · ${earlier}`}
          {signature && (
            <>
              {' · '}
              <span className={signature.tone}>{signature.text}</span>
            </>
          )}
          {patchwork && ` · ${stateWords(patchwork.states)}`}
        </small>
      </div>
      <div className="clipped" role="gridcell" title={row.sender}>
        {row.isMine ? 'You' : row.sender}
      </div>
      {!isDiscussions && (
        <>
          <div role="gridcell">
            {row.isPull
              ? 'Pull'
              : total === 0
                ? NOTHING
                : missing.length > 0
                  ? `${total - missing.length} of ${total}`
                  : total}
          </div>
          <div className="clipped" role="gridcell">
            {foreseen ? <OutlookText outlook={foreseen} /> : NOTHING}
          </div>
          <div role="gridcell">
            {reviewed === 0 ? (
              NOTHING
            ) : (
              <span
                className={reviewed === total ? 'good' : undefined}
              >{`${reviewed === total ? '✓ ' : ''}${reviewed} of ${total}`}</span>
            )}
          </div>
          <div className="clipped" role="gridcell">
            <Checks row={row} outlook={foreseen} />
          </div>
        </>
      )}
      <div className="cell-last muted" role="gridcell" title={formatDate(row.last * 1000)}>
        {shortAge(row.last)}
      </div>
    </div>
  );
});
