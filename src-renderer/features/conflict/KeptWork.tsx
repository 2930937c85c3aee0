import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { someOf } from '../../../shared/words';
import { useServiceQuery } from '../../platform/queries';
import { Button, IconButton } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { formatDate } from '../../ui/format';
import { Awaiting, Banner } from '../../ui/states';
import { useRepository } from '../repository/store';
import { useRun } from '../run/store';
import { bringBack, putAside, showKeptList, useKept } from './kept';
import './conflict.css';

/** Offers what has just been kept, or what was kept when the same patch last stopped a run. */
export function KeptBanner(): ReactNode {
  const { latest, settled } = useKept();
  const earlier = useRepository(({ repository }) => repository?.stop?.keptName);
  const isBusy = useRun(({ doing }) => doing !== undefined);
  const name = latest?.name ?? (earlier === settled ? undefined : earlier);
  if (!name || isBusy) return null;
  const actions = (
    <>
      <Button look="link" onClick={() => showKeptList(true)}>
        All kept work…
      </Button>
      {latest?.paths.length !== 0 && <Button onClick={() => void bringBack(name)}>Bring it back</Button>}
      <IconButton icon={X} label="Not now" onClick={() => putAside(name)} />
    </>
  );
  return (
    <Banner tone="good" action={actions}>
      <strong role="status">
        {latest
          ? `Your work${latest.paths.length > 0 ? ` on ${someOf(latest.paths)}` : ''} is kept.`
          : 'Your earlier work on this patch is kept.'}
      </strong>
    </Banner>
  );
}

export function KeptDialog(): ReactNode {
  return useKept(({ isListShown }) => isListShown) && <KeptList />;
}

function KeptList(): ReactNode {
  const answer = useServiceQuery('keptWork', {});
  return (
    <Dialog
      title="Kept work"
      description="What was about to be overwritten, newest first. Bringing it back writes its files to the work tree, and keeps what they replace."
      wide
      onClose={() => showKeptList(false)}
    >
      <Awaiting answer={answer} label="Reading the kept work…">
        {(all) =>
          all.length === 0 ? (
            <p>Nothing has had to be kept in this repository.</p>
          ) : (
            <ul className="kept-list">
              {all.map(({ name, ref, seconds, occasion, paths }) => (
                <li key={name} className="row">
                  <div className="grow">
                    <strong>{paths.length > 0 ? someOf(paths) : 'Commits that change no file'}</strong>
                    <p>{occasion}</p>
                    <p className="muted">
                      {formatDate(seconds * 1000)} · <code>{ref}</code>
                    </p>
                  </div>
                  {paths.length > 0 && <Button onClick={() => void bringBack(name)}>Bring it back</Button>}
                </li>
              ))}
            </ul>
          )
        }
      </Awaiting>
    </Dialog>
  );
}
