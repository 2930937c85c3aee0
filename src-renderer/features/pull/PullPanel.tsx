import { Ellipsis } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useEffect } from 'react';
import { counted, shortId } from '../../../shared/words';
import { IconButton } from '../../ui/controls';
import { formatDate } from '../../ui/format';
import { Menu, type MenuItem } from '../../ui/Menu';
import { useGradually } from '../../ui/useGradually';
import { useQueue } from '../queue/store';
import { useUnread } from '../queue/unread';
import { UnreadDot } from '../queue/UnreadDot';
import { useReview } from '../review/store';
import { showRow, stepRow, usePull } from './store';

function onKeyDown(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1, End: Infinity, Home: -Infinity }[event.key];
  if (step === undefined) return;
  event.preventDefault();
  stepRow(step);
}

/** The request and its replies, and below them its commits. */
export function PullPanel({ menu }: { menu: () => MenuItem[][] }): ReactNode {
  const { series, mailId } = useQueue();
  const pull = usePull(({ data }) => data);
  const unseen = useUnread((state) => state.unseen);
  const selectedId =
    useReview(({ overview }) => (overview?.kind === 'pulled' ? overview.commit : undefined)) ?? mailId;
  useEffect(
    () => document.getElementById(`mail-${selectedId}`)?.scrollIntoView({ block: 'nearest' }),
    [selectedId],
  );
  const { commits = [], total = 0 } = pull?.fetched ?? {};
  const [request, ...replies] = series?.thread ?? [];
  const kind = pull?.isBundle ? 'Bundle' : 'Pull request';
  const rows = useGradually([
    ...(request ? [{ id: request.id, title: kind, detail: formatDate(request.time * 1000) }] : []),
    ...replies.map(({ id, sender, time }) => ({
      id,
      title: `Reply from ${sender}`,
      detail: formatDate(time * 1000),
    })),
    ...commits.map(({ id, subject, isMerge }, index) => ({
      ...{ id, title: `${total - commits.length + index + 1}/${total} ${subject}` },
      detail: `${shortId(id)}${isMerge ? ' · a merge' : ''}`,
    })),
  ]);
  if (!request) return null;
  return (
    <section className="series column" aria-label="Open series">
      <div className="series-heading">
        <div className="row">
          <h2 className="grow">{request.subject.replace(/^(\[[^\]]*\] *)+/, '') || kind}</h2>
          <Menu groups={menu} align="end">
            <IconButton icon={Ellipsis} label="More for this series" />
          </Menu>
        </div>
        <p className="muted">
          {request.sender}
          {pull?.fetched && ` · ${counted(total, 'commit')}`}
          {total > commits.length && `, of which the last ${commits.length} are listed`}
        </p>
      </div>
      <div
        className="patches"
        role="listbox"
        aria-label="Patches"
        aria-activedescendant={`mail-${selectedId}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {rows.map(({ id, title, detail }) => (
          <div
            key={id}
            id={`mail-${id}`}
            className="item"
            role="option"
            aria-selected={id === selectedId}
            onClick={() => showRow(id)}
          >
            <div className="grow">
              <div className="row">
                <span className="clipped grow" title={title}>
                  {title}
                </span>
                {unseen.has(id) && <UnreadDot />}
              </div>
              <small className="muted">{detail}</small>
            </div>
          </div>
        ))}
      </div>
    </section>
  );
}
