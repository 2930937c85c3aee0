import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { QueueCounts } from '../../../shared/api/queue';
import { VIEWS, type View } from '../../../shared/queue';
import { attempt } from '../../common/notices';
import { IconButton } from '../../ui/controls';
import { formatCount } from '../../ui/format';
import { ThanksDue } from '../outbox/SendingParts';
import { SourceList } from '../sources/SourceParts';
import { showSearch, showView, useListing } from './listing';
import { focusGrid } from './SeriesGrid';
import { saveSearch } from './triage';

const VIEW_NAMES: Record<View, string> = {
  turn: 'Your turn',
  ready: 'Ready to apply',
  waiting: 'Waiting for the author',
  mine: 'Sent by you',
  snoozed: 'Snoozed',
  landed: 'Landed',
  stale: 'Stale',
  archived: 'Archived',
  discussions: 'Discussions',
};

export function Views({ counts }: { counts: QueueCounts }): ReactNode {
  const { view: shown, search } = useListing(({ list }) => list);
  const query = search.trim();
  return (
    <nav className="views" aria-label="Views of the queue">
      {VIEWS.map((view) => (
        <Entry
          key={view}
          name={VIEW_NAMES[view]}
          count={counts.views[view]}
          isCurrent={view === shown && (query === '' || view === 'discussions')}
          onChoose={() => showView(view)}
        />
      ))}
      <ThanksDue />
      {counts.searches.length > 0 && <h2>Saved searches</h2>}
      {counts.searches.map(({ query: saved, count }) => (
        <div key={saved} className="saved-search">
          <Entry name={saved} count={count} isCurrent={saved === query} onChoose={() => showSearch(saved)} />
          <IconButton
            icon={X}
            label={`Forget the search ${saved}`}
            onClick={() => void attempt(() => saveSearch(saved, false))}
          />
        </div>
      ))}
      <SourceList />
    </nav>
  );
}

function Entry(props: { name: string; count?: number; isCurrent: boolean; onChoose: () => void }): ReactNode {
  const choose = (): void => {
    props.onChoose();
    focusGrid();
  };
  return (
    <button className="item" aria-current={props.isCurrent} title={props.name} onClick={choose}>
      <span className="grow clipped">{props.name}</span>{' '}
      <span className="muted count">{props.count === undefined ? '?' : formatCount(props.count)}</span>
    </button>
  );
}
