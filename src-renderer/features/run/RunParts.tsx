import { Undo2, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { counted } from '../../../shared/words';
import { Button, IconButton } from '../../ui/controls';
import { Banner, ProblemBanner, Spinner } from '../../ui/states';
import { refreshRepository } from '../repository/queries';
import { checkedOutName, useRepository } from '../repository/store';
import { askForIdentity } from '../settings/store';
import { abort, cancelRun, recover, undo, useRun } from './store';
import './run.css';

export function UndoButton(): ReactNode {
  const { repository } = useRepository();
  if (!repository?.undo) return null;
  const title = `Takes the last apply (${counted(repository.undo.count, 'commit')}) off ${checkedOutName(repository)}`;
  return (
    <Button title={title} onClick={() => void undo()}>
      <Undo2 size={14} aria-hidden />
      Undo
    </Button>
  );
}

export function ProgressFooter(): ReactNode {
  const { doing, progress } = useRun();
  return (
    <footer className="footer">
      <p className="row" role="status">
        <Spinner />
        <strong>{doing}…</strong>
        {progress && <span className="muted">{`${progress.done} of ${progress.total}`}</span>}
      </p>
      {progress && <Button onClick={() => void cancelRun()}>Cancel</Button>}
      <div className="grow">
        {progress && <progress aria-label={doing} value={progress.done} max={progress.total} />}
      </div>
    </footer>
  );
}

export function HookOutput(): ReactNode {
  const output = useRun((state) => state.output);
  const text = useRef<HTMLPreElement>(null);
  useEffect(() => text.current?.scrollTo(0, text.current.scrollHeight), [output]);
  if (!output.trim()) return null;
  return (
    <section className="hook-output" aria-label="Output">
      <div className="row">
        <strong className="grow">Output of hooks and git</strong>
        <IconButton icon={X} label="Hide the output" onClick={() => useRun.setState({ output: '' })} />
      </div>
      <pre ref={text} tabIndex={0}>
        {output.replace(/\x1b\[[\d;]*[A-Za-z]/g, '')}
      </pre>
    </section>
  );
}

/** What keeps anything from being applied, whatever is selected. */
export function Blockers(): ReactNode {
  const { repository, lost } = useRepository();
  const isBusy = useRun((state) => state.doing !== undefined);
  if (isBusy) return null;
  if (repository?.interrupted && !lost)
    return (
      <Banner
        tone="warn"
        action={
          <Button look="primary" onClick={() => void recover()}>
            Put it in order
          </Button>
        }
      >
        <strong>An apply was cut short in {repository.name}.</strong> patchdesk can leave the repository
        wholly before or wholly after it. Your other edits stay as they are.
      </Banner>
    );
  const problem = lost ?? (repository?.stop ? undefined : repository?.blocker);
  return (
    problem && (
      <ProblemBanner
        problem={problem}
        action={
          <>
            {repository?.damaged && <Button onClick={() => void abort()}>Abort the run</Button>}
            {problem.kind === 'no-identity' && (
              <Button onClick={() => void askForIdentity()}>Name and address…</Button>
            )}
            <Button onClick={() => void refreshRepository()}>Check again</Button>
          </>
        }
      />
    )
  );
}
