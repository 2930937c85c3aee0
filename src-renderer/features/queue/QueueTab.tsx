import { type KeyboardEvent, type ReactNode } from 'react';
import { addressesIn } from '../../../shared/address';
import { attempt } from '../../common/notices';
import { Button, TextInput } from '../../ui/controls';
import type { MenuItem } from '../../ui/Menu';
import { Awaiting } from '../../ui/states';
import { fetchLinks } from '../sources/fetching';
import { SyncButton } from '../sources/SourceParts';
import { useSources } from '../sources/store';
import { search, useCounts, useListing } from './listing';
import { useWork } from './opening';
import { QueueFooter } from './QueueFooter';
import { SeriesGrid, focusGrid } from './SeriesGrid';
import { saveSearch } from './triage';
import { Views } from './Views';
import { Welcome } from './Welcome';
import './queue.css';

/** `banners` go above the footer, and `runFooter` takes its place while patches are applied. */
export function QueueTab(props: {
  menu: () => MenuItem[][];
  banners: ReactNode;
  runFooter: ReactNode;
}): ReactNode {
  const { data, error } = useCounts();
  const isWorking = useWork((work) => work !== undefined);
  const hasSources = useSources((sources) => Boolean(sources.data?.length));
  const isEmpty = data?.mails === 0 && !isWorking && !hasSources;
  return (
    <>
      {isEmpty ? (
        <Welcome />
      ) : (
        <div className="queue grow">
          <Awaiting answer={{ data, error }} label="Reading the queue…">
            {(counts) => (
              <>
                <Views counts={counts} />
                <div className="column grow">
                  <SearchBar saved={counts.searches.map(({ query }) => query)} />
                  <SeriesGrid />
                </div>
              </>
            )}
          </Awaiting>
        </div>
      )}
      {props.banners}
      {props.runFooter || (!isEmpty && <QueueFooter menu={props.menu} />)}
    </>
  );
}

function onKeyDown(event: KeyboardEvent): void {
  if (!['Enter', 'ArrowDown', 'Escape'].includes(event.key) || event.nativeEvent.isComposing) return;
  event.preventDefault();
  const typed = useListing.getState().list.search;
  const addresses = event.key === 'Enter' && /^(<|https?:)/.test(typed) ? addressesIn(typed) : [];
  if (addresses.length > 0) void fetchLinks(addresses);
  if (event.key === 'Escape' || addresses.length > 0) search('');
  focusGrid();
}

function SearchBar({ saved }: { saved: string[] }): ReactNode {
  const { view, search: text } = useListing(({ list }) => list);
  const isDiscussions = view === 'discussions';
  const query = isDiscussions && !text.includes('is:discussion') ? `is:discussion ${text}` : text;
  return (
    <div className="queue-search row" role="search">
      <TextInput
        id="queue-search"
        type="search"
        aria-label="Search"
        placeholder={`Search ${isDiscussions ? 'the discussions' : 'all series'}: words, "a phrase", from: path: prefix: label: is: after: before: commit: — or paste a link or a Message-ID`}
        maxLength={1900}
        value={text}
        onChange={search}
        onKeyDown={onKeyDown}
      />
      {text.trim() && !saved.includes(query.trim()) && (
        <Button onClick={() => void attempt(() => saveSearch(query, true))}>Save search</Button>
      )}
      <SyncButton />
    </div>
  );
}
