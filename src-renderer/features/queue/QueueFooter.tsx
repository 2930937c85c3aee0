import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Command, isPossible, perform } from '../../common/command';
import { Button, IconButton } from '../../ui/controls';
import { formatCount } from '../../ui/format';
import { Menu, type MenuItem } from '../../ui/Menu';
import { Spinner } from '../../ui/states';
import { useRepository } from '../repository/store';
import { queueCommands } from './commands';
import { useCounts, useListing, usePage } from './listing';
import { cancelOpening, useWork } from './opening';
import { useQueue } from './store';

const WORK_NAMES = { adding: 'Adding mail', threading: 'Threading', history: 'Reading the history' };

const HINTS: [Command, string][] = [
  [queueCommands['review-row'], 'review'],
  [queueCommands.select, 'select'],
  [queueCommands.archive, 'archive'],
  [queueCommands.snooze, 'snooze'],
  [queueCommands.label, 'label'],
  [queueCommands.search, 'search'],
];

export function QueueFooter({ menu }: { menu: () => MenuItem[][] }): ReactNode {
  const counts = useCounts(({ data }) => data);
  const page = usePage(({ data }) => data);
  const selected = useListing((state) => state.selected.size);
  const work = useWork();
  const isOpening = useQueue(({ opening }) => opening !== undefined);
  // The commands ask it whether they are possible.
  useRepository();
  const [all, noun] =
    page?.list.view === 'discussions'
      ? [counts?.views.discussions, 'discussions']
      : [counts?.views.series, 'series'];
  const action = (command: Command, name: string): ReactNode => (
    <Button onClick={() => perform(command)}>{name}</Button>
  );
  return (
    <footer className="footer queue-footer">
      <p className="row grow muted" role="status">
        {selected > 0 ? (
          <strong>{formatCount(selected)} selected</strong>
        ) : (
          counts && (
            <span className="clipped">
              {formatCount(page?.total ?? 0)} of {formatCount(all ?? 0)} {noun} · {formatCount(counts.mails)}{' '}
              {counts.mails === 1 ? 'mail' : 'mails'}
            </span>
          )
        )}
        {work?.doing && (
          <>
            <Spinner /> <span className="clipped">{WORK_NAMES[work.doing]}…</span>
            <progress aria-label={WORK_NAMES[work.doing]} value={work.fraction} />
            {work.doing === 'adding' && isOpening && (
              <Button onClick={() => void cancelOpening()}>Cancel</Button>
            )}
          </>
        )}
      </p>
      {selected > 0 ? (
        <div className="row">
          {action(
            queueCommands.archive,
            page?.list.view === 'archived' ? 'Take out of the archive' : 'Archive',
          )}
          {action(queueCommands.snooze, 'Snooze…')}
          {action(queueCommands.label, 'Label…')}
          {isPossible(queueCommands.stack) && (
            <Button look="primary" onClick={() => perform(queueCommands.stack)}>
              Apply {formatCount(selected)} series…
            </Button>
          )}
        </div>
      ) : (
        <div className="row key-hints">
          {HINTS.map(([command, name]) => (
            <Button
              key={name}
              look="quiet"
              tabIndex={-1}
              title={command.title}
              onClick={() => perform(command)}
            >
              <strong>{command.keys}</strong> {name}
            </Button>
          ))}
        </div>
      )}
      <Menu groups={menu} align="end">
        <IconButton icon={Ellipsis} label="More for these series" disabled={!page?.total} />
      </Menu>
    </footer>
  );
}
