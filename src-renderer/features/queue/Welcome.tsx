import { FolderGit2, Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../../ui/controls';
import { keyLabel, lastPart } from '../../ui/format';
import { Spinner } from '../../ui/states';
import { checkedOutName, useRepository } from '../repository/store';
import { openSourceDialog } from '../sources/store';
import { openRepository, pickMail, pickMailFolder, pickRepository, trySample } from './opening';
import { useQueue } from './store';
import './queue.css';

export function Welcome(): ReactNode {
  const { repository, recent } = useRepository();
  const opening = useQueue((state) => state.opening);
  const others = recent.filter((path) => path !== repository?.path).slice(0, 5);
  return (
    <div className="welcome scroller">
      <section className="drop-zone">
        <Inbox size={36} strokeWidth={1.4} aria-hidden />
        <h1>Drop a mailbox here</h1>
        <p className="muted">
          An mbox, <code>.patch</code> or <code>.eml</code> files, a folder or an archive: one series, or a
          whole list. You can also paste a patch, a link or a Message-ID with <kbd>{keyLabel('Mod+V')}</kbd>.
          {repository && ' A source keeps the queue filled from lore, IMAP or Patchwork.'}
        </p>
        {opening ? (
          <p className="row opening" role="status">
            <Spinner /> Opening {opening}…
          </p>
        ) : (
          <div className="row">
            <Button look="primary" onClick={() => void pickMail()}>
              Open files…
            </Button>
            <Button onClick={() => void pickMailFolder()}>Open a folder…</Button>
            {repository && <Button onClick={() => openSourceDialog({ kind: 'add' })}>Add a source…</Button>}
          </div>
        )}
      </section>
      <section className="stack">
        <h2>{repository ? `Applying to ${repository.name}` : 'Pick a repository'}</h2>
        <p className="muted">
          {repository
            ? `Patches are tried on ${checkedOutName(repository)}. Nothing changes until you apply.`
            : 'To follow a list, see which patches will apply, or export commits. Mail can be read without one.'}
        </p>
        {others.length > 0 && (
          <ul className="recent" aria-label="Recent repositories">
            {others.map((path) => (
              <li key={path}>
                <button className="item" title={path} onClick={() => void openRepository(path)}>
                  <FolderGit2 size={16} className="muted" aria-hidden />
                  <strong>{lastPart(path)}</strong>
                  <span className="muted clipped">{path}</span>
                </button>
              </li>
            ))}
          </ul>
        )}
        <div>
          <Button onClick={() => void pickRepository()}>Open repository…</Button>
        </div>
      </section>
      <section className="stack">
        <h2>New here?</h2>
        <p className="muted">
          The sample is a scratch repository with a small queue: a series in each state, a damaged mail and a
          conflict.
        </p>
        <div>
          <Button disabled={opening !== undefined} onClick={() => void trySample()}>
            Try a sample
          </Button>
        </div>
      </section>
    </div>
  );
}
