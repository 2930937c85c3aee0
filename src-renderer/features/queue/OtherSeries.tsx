import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, useMemo, useRef, useState } from 'react';
import type { QueueView, OtherMailRow, SeriesView, VersionView } from '../../../shared/api/queue';
import { counted, patchCount, someOf } from '../../../shared/words';
import { TextInput } from '../../ui/controls';
import { useListing } from './listing';
import { openSeries, selectMail, useQueue } from './store';
import './queue.css';

type Folder = 'Archived' | 'Other mail';
type Entry =
  { series: SeriesView } | { mail: OtherMailRow } | { folder: Folder; count: number; isOpen: boolean };

const FILTERED_FROM = 3;

function entriesOf(
  inbox: QueueView,
  openId: string | undefined,
  filter: string,
  unfolded: Folder[],
): Entry[] {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const textOf = ({ title, sender, patches }: VersionView): string =>
    [title, sender, ...patches.map((patch) => patch.title)].join('\n');
  const series = inbox.series.filter(
    ({ id, versions }) => id !== openId && (words.length === 0 || matches(versions.map(textOf).join('\n'))),
  );
  const inFolder = (folder: Folder, entries: Entry[]): Entry[] => {
    const isOpen = unfolded.includes(folder) || words.length > 0;
    return entries.length === 0
      ? []
      : [{ folder, count: entries.length, isOpen }, ...(isOpen ? entries : [])];
  };
  const listed = (archived: boolean): Entry[] =>
    series.filter((each) => each.archived === archived).map((each) => ({ series: each }));
  const other = inbox.other.filter(({ subject, sender, kind }) => matches(`${subject}\n${sender}\n${kind}`));
  return [
    ...listed(false),
    ...inFolder('Archived', listed(true)),
    ...inFolder(
      'Other mail',
      other.map((mail) => ({ mail })),
    ),
  ];
}

/** All that is in the inbox but the open series. */
export function OtherSeries(): ReactNode {
  const inbox = useListing();
  const openId = useQueue((state) => state.series?.id);
  const mailId = useQueue((state) => state.mailId);
  const [filter, setFilter] = useState('');
  const [toggled, setToggled] = useState<Folder[]>();
  const needsLook = !openId || inbox.other.some(({ id, kind }) => id === mailId || kind === 'unreadable');
  const unfolded = useMemo(
    (): Folder[] => toggled ?? (needsLook ? ['Other mail'] : []),
    [toggled, needsLook],
  );
  const entries = useMemo(
    () => entriesOf(inbox, openId, filter, unfolded),
    [inbox, openId, filter, unfolded],
  );

  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: entries.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => 52,
    overscan: 10,
  });
  const toggle = (folder: Folder): void =>
    setToggled(
      unfolded.includes(folder) ? unfolded.filter((other) => other !== folder) : [...unfolded, folder],
    );

  if (entries.length === 0 && !filter && inbox.duplicates === 0) return null;
  return (
    <nav
      className="other-series column"
      aria-label="Other series and mail"
      data-long={entries.length > 2 || !!filter}
    >
      {inbox.series.length + inbox.other.length >= FILTERED_FROM && (
        <TextInput
          type="search"
          aria-label="Filter"
          placeholder="Filter by subject or sender"
          value={filter}
          onChange={setFilter}
        />
      )}
      <div ref={scroller} className="scroller">
        <div style={{ height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ index, start }) => {
            const entry = entries[index] as Entry;
            return (
              <div key={index} className="placed" style={{ top: start }}>
                {'series' in entry && <SeriesRow series={entry.series} />}
                {'mail' in entry && <MailRow mail={entry.mail} isSelected={entry.mail.id === mailId} />}
                {'folder' in entry && (
                  <button
                    className="item folder muted"
                    aria-expanded={entry.isOpen}
                    onClick={() => toggle(entry.folder)}
                  >
                    {entry.isOpen ? (
                      <ChevronDown size={14} aria-hidden />
                    ) : (
                      <ChevronRight size={14} aria-hidden />
                    )}
                    {entry.folder} ({entry.count})
                  </button>
                )}
              </div>
            );
          })}
        </div>
        {entries.length === 0 && filter && <p className="remark muted">Nothing else matches “{filter}”.</p>}
        {inbox.duplicates > 0 && (
          <p className="remark muted">{counted(inbox.duplicates, 'duplicate mail')} left out.</p>
        )}
      </div>
    </nav>
  );
}

export function Extent({ version }: { version: VersionView }): ReactNode {
  const { patches, total, missing } = version;
  if (missing.length === 0) return patchCount(patches.length);
  return (
    <>
      {patches.length} of {patchCount(total)} ·{' '}
      <span className="warn">
        {someOf(missing.map((number) => `${number}/${total}`))} {missing.length === 1 ? 'is' : 'are'} missing
      </span>
    </>
  );
}

export function SeriesRow({ series }: { series: SeriesView }): ReactNode {
  const version = series.versions.at(-1) as VersionView;
  return (
    <button className="item" title={version.title} onClick={() => void openSeries(series)}>
      <span className="column grow">
        <strong className="clipped">{version.title}</strong>
        <small className="muted clipped">
          {version.sender && `${version.sender} · `}
          <Extent version={version} />
          {version.version > 1 && ` · v${version.version}`}
        </small>
      </span>
    </button>
  );
}

function MailRow({ mail, isSelected }: { mail: OtherMailRow; isSelected: boolean }): ReactNode {
  return (
    <button
      className="item"
      aria-current={isSelected}
      title={mail.subject}
      onClick={() => selectMail(mail.id)}
    >
      <span className="column grow">
        <span className="clipped">{mail.subject || '(no subject)'}</span>
        <small className="muted clipped">
          {mail.sender && `${mail.sender} · `}
          <span className={mail.kind === 'unreadable' ? 'bad' : undefined}>{mail.kind}</span>
        </small>
      </span>
    </button>
  );
}
