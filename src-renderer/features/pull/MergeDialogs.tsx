import { type ReactNode, useState } from 'react';
import type { PullView } from '../../../shared/api/pull';
import type { RunResult } from '../../../shared/api/run';
import { counted, patchCount, shortId } from '../../../shared/words';
import { useServiceQuery } from '../../platform/queries';
import { ask } from '../../platform/service';
import { Button, Checkbox, TextArea } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { Loading, ProblemBanner } from '../../ui/states';
import { useQueue } from '../queue/store';
import { targetName, useRepository } from '../repository/store';
import { takenIds } from '../review/applying';
import { closeOverview } from '../review/overview';
import { usePlan } from '../review/plan';
import { runEngine, useRun } from '../run/store';
import { changeSettings, currentSettings, useApplySettings } from '../settings/apply-settings';
import { Provenance } from './PullFooter';
import { usePull, usePulling } from './store';

const close = (): void => usePulling.setState({ dialog: undefined });

export function MergeDialogs(): ReactNode {
  const dialog = usePulling((state) => state.dialog);
  return dialog === 'pull' ? <PullMerge /> : dialog && <SeriesMerge />;
}

interface FormProps {
  title: string;
  description: string;
  message: string;
  /** Nothing is committed, so no message is needed. */
  isFastForward?: boolean;
  isDoubtful?: boolean;
  merge: (message: string) => Promise<RunResult>;
  children?: ReactNode;
}

/** It stays, with its text, if the merge is refused. */
function MergeForm({
  title,
  description,
  message: suggested,
  isFastForward,
  isDoubtful,
  merge,
  children,
}: FormProps): ReactNode {
  const [message, setMessage] = useState(suggested);
  const { signOff } = useApplySettings();
  const isBusy = useRun(({ doing }) => doing !== undefined);
  const submit = async (): Promise<void> => {
    if (!(await runEngine('Merging', () => merge(message)))) return;
    close();
    closeOverview();
  };
  return (
    <Dialog
      wide
      {...{ title, description }}
      onClose={close}
      onSubmit={() => void submit()}
      actions={
        <>
          {!isFastForward && (
            <Checkbox value={signOff} onChange={(on) => changeSettings({ signOff: on })}>
              Sign off
            </Checkbox>
          )}
          <span className="grow" />
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" look={isDoubtful ? 'danger' : 'primary'} disabled={isBusy || !message.trim()}>
            {isDoubtful ? 'Merge anyway' : 'Merge'}
          </Button>
        </>
      }
    >
      {children}
      {!isFastForward && (
        <TextArea
          className="mono"
          aria-label="Message of the merge"
          rows={8}
          value={message}
          onChange={setMessage}
        />
      )}
    </Dialog>
  );
}

function PullMerge(): ReactNode {
  // As it was shown: the service refuses if other commits have come since.
  const [pull] = useState<PullView | undefined>(usePull.getState().data);
  const [mailId = ''] = useState(useQueue.getState().series?.pullId);
  const [fastForwards, setFastForwards] = useState(pull?.isBundle ?? false);
  const state = useRepository();
  if (!pull?.fetched) return null;
  const { fetched } = pull;
  const { commit, total, forecast, message, tag } = fetched;
  const canFastForward = forecast.kind === 'fast-forward';
  return (
    <MergeForm
      title={`Merge ${counted(total, 'commit')} into ${targetName(state)}`}
      description={`They keep their IDs.${forecast.kind === 'conflict' ? ' The merge will stop in the conflict editor.' : ''}`}
      message={message}
      isFastForward={canFastForward && fastForwards}
      isDoubtful={tag?.verdict === 'bad' || (pull.named ?? commit) !== commit}
      merge={(typed) =>
        ask('mergePull', {
          mailId,
          commit,
          message: typed,
          fastForwards,
          settings: currentSettings(),
          target: state.target,
        })
      }
    >
      <div>
        <Provenance pull={pull} fetched={fetched} />
      </div>
      {canFastForward && (
        <Checkbox value={fastForwards} onChange={setFastForwards}>
          Fast-forward, without a merge commit
        </Checkbox>
      )}
    </MergeForm>
  );
}

function SeriesMerge(): ReactNode {
  const [[choice, count]] = useState(() => [usePlan.getState().choice, takenIds().length] as const);
  const branch = useRepository(targetName);
  const answer = useServiceQuery('seriesMerge', choice);
  const title = `Merge ${patchCount(count)} into ${branch}`;
  if (!answer.data || !choice)
    return (
      <Dialog title={title} onClose={close}>
        {answer.error ? <ProblemBanner problem={answer.error} /> : <Loading>Looking for the base…</Loading>}
      </Dialog>
    );
  const { message, base, isOnHead } = answer.data;
  return (
    <MergeForm
      {...{ title, message }}
      description={`They are committed on ${isOnHead ? `the tip of ${branch}` : `${shortId(base)}, which they were written on`}, and merged from there.`}
      merge={(typed) =>
        ask('mergeSeries', { choice: { ...choice, settings: currentSettings() }, message: typed })
      }
    />
  );
}
