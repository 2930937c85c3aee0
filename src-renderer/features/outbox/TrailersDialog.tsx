import { type ReactNode, useState } from 'react';
import { counted, shortId } from '../../../shared/words';
import { announce, attempt } from '../../common/notices';
import { useServiceQuery } from '../../platform/queries';
import { ask } from '../../platform/service';
import { Button, Checkbox } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { Awaiting, ProblemBanner } from '../../ui/states';
import { useExport } from '../export/store';
import { refreshRepository } from '../repository/queries';
import { closeSending } from './store';
import { useWork } from './useWork';

async function undo(): Promise<void> {
  await ask('undoTrailers');
  await refreshRepository();
  announce('The commits are as they were.');
}

export function TrailersDialog(): ReactNode {
  const base = useExport(({ form }) => form?.base ?? '');
  const answer = useServiceQuery('findTrailers', { base });
  const [choices, setChoices] = useState<Record<string, boolean>>({});
  const { isBusy, problem, run } = useWork();
  const chosen = Object.fromEntries(
    (answer.data ?? []).map(({ commit, trailers }) => [
      commit,
      trailers
        .filter(({ line, foreignSender }) => choices[commit + line] ?? !foreignSender)
        .map(({ line }) => line),
    ]),
  );
  const count = Object.values(chosen).flat().length;
  const write = async (): Promise<void> => {
    await ask('writeTrailers', chosen);
    await refreshRepository();
    closeSending();
    announce(`Wrote ${counted(count, 'trailer')}.`, { label: 'Undo', run: () => attempt(undo) });
  };
  return (
    <Dialog
      title="Collect trailers"
      description="From the replies to your patches, into the messages of your commits. No file changes."
      onClose={closeSending}
      onSubmit={() => count > 0 && run(write)}
      actions={
        <>
          <Button onClick={closeSending}>Close</Button>
          <Button type="submit" look="primary" disabled={isBusy || count === 0}>
            Write {counted(count, 'trailer')}
          </Button>
        </>
      }
    >
      {problem && <ProblemBanner problem={problem} />}
      <Awaiting answer={answer} label="Reading the replies…">
        {(found) =>
          found.length === 0 ? (
            <p>
              No trailer is new. Only stored mail counts, and only for a commit whose change is as it was
              sent.
            </p>
          ) : (
            found.map(({ commit, subject, trailers }) => (
              <div key={commit} className="stack">
                <p>
                  <code className="muted">{shortId(commit)}</code> <strong>{subject}</strong>
                </p>
                {trailers.map(({ line, foreignSender }) => (
                  <Checkbox
                    key={line}
                    value={chosen[commit]?.includes(line) ?? false}
                    onChange={(isChosen) => setChoices({ ...choices, [commit + line]: isChosen })}
                  >
                    <span>
                      {line} {foreignSender && <span className="warn">! sent by {foreignSender}</span>}
                    </span>
                  </Checkbox>
                ))}
              </div>
            ))
          )
        }
      </Awaiting>
    </Dialog>
  );
}
