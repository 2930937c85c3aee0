import { Ellipsis } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useEffect } from 'react';
import { counted } from '../../../shared/words';
import { IconButton } from '../../ui/controls';
import { formatDate } from '../../ui/format';
import { Menu, type MenuItem } from '../../ui/Menu';
import { selectMail, stepMail, useQueue } from './store';
import { useUnread } from './unread';
import { UnreadDot } from './UnreadDot';

const DEEPEST_INDENT = 8;

function onKeyDown(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1, End: Infinity, Home: -Infinity }[event.key];
  if (step === undefined) return;
  event.preventDefault();
  stepMail(step);
}

/** The mails of the open discussion, each below the one that it answers. */
export function Thread({ menu }: { menu: () => MenuItem[][] }): ReactNode {
  const series = useQueue((state) => state.series);
  const mailId = useQueue((state) => state.mailId);
  const unseen = useUnread((state) => state.unseen);
  useEffect(() => document.getElementById(`mail-${mailId}`)?.scrollIntoView({ block: 'nearest' }), [mailId]);
  const [first] = series?.thread ?? [];
  if (!series || !first) return null;
  return (
    <section className="series column" aria-label="Open discussion">
      <div className="series-heading">
        <div className="row">
          <h2 className="grow">{first.subject || '(no subject)'}</h2>
          <Menu groups={menu} align="end">
            <IconButton icon={Ellipsis} label="More for this discussion" />
          </Menu>
        </div>
        <p className="row muted">
          {counted(series.thread.length, 'mail')} {series.archived && <span className="badge">archived</span>}
        </p>
      </div>
      <div
        className="patches"
        role="listbox"
        aria-label="Mails"
        aria-activedescendant={`mail-${mailId}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {series.thread.map(({ id, sender, time, depth, kind }) => (
          <div
            key={id}
            id={`mail-${id}`}
            className="item"
            role="option"
            aria-selected={id === mailId}
            onClick={() => selectMail(id)}
          >
            <div className="grow" style={{ paddingLeft: Math.min(depth, DEEPEST_INDENT) * 12 }}>
              <div className="row">
                <span className="clipped grow">{sender || 'No sender'}</span>
                {unseen.has(id) && <UnreadDot />}
              </div>
              <small className="muted">
                {formatDate(time * 1000)}
                {(kind === 'unreadable' || kind === 'pull request') && (
                  <span className={kind === 'unreadable' ? 'bad' : undefined}> · {kind}</span>
                )}
              </small>
            </div>
          </div>
        ))}
      </div>
    </section>
  );
}
