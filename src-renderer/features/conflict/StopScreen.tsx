import { CirclePause } from 'lucide-react';
import { type ReactNode, Suspense, lazy } from 'react';
import type { StopView } from '../../../shared/api/conflict';
import { shortId } from '../../../shared/words';
import { attempt } from '../../common/notices';
import { Button, Select } from '../../ui/controls';
import { Awaiting, Banner, Empty, ProblemBanner } from '../../ui/states';
import { numberLabel, useQueue } from '../queue/store';
import { checkedOutName, useRepository } from '../repository/store';
import { showOverview } from '../review/overview';
import { useRun } from '../run/store';
import { currentSettings } from '../settings/apply-settings';
import { applyFittingHunks, resume } from './actions';
import { FailedHunks } from './FailedHunks';
import { PlainChoice } from './PlainChoice';
import { fileStateText } from './StopFiles';
import { openFile, settleClash, syncFile, useConflict } from './store';
import './conflict.css';

const MergeEditor = lazy(async () => ({ default: (await import('./MergeEditor')).MergeEditor }));

export function StopScreen({ stop }: { stop: StopView }): ReactNode {
  const branch = useRepository(({ repository }) => checkedOutName(repository));
  const patch = useQueue(({ version }) => {
    const row = version?.patches.find(({ id }) => id === stop.mailId);
    if (stop.isMerge) return 'The merge';
    return row && version ? `Patch ${numberLabel(row, version)}` : 'The patch';
  });
  const stoppedBy = useRun((state) => state.stoppedBy);
  const key = useConflict((state) => state.key);
  const { kind, culprit, files } = stop;
  const title = {
    conflict: `${patch} conflicts with ${branch}`,
    failed: `${patch} does not apply to ${branch}`,
    empty: `${patch} changes nothing`,
    retryable: `${patch} was stopped`,
  }[kind];
  // A conflict speaks for itself, but a hook that refuses its resolution does not.
  const problem =
    stoppedBy?.kind === 'hook' || kind === 'retryable' ? stoppedBy : key ? undefined : stop.problem;
  const retry = (threeWay: boolean) => (): void => void resume('retry', { ...currentSettings(), threeWay });

  return (
    <>
      <div className="heading row stop-heading">
        <div className="grow">
          <h1>{title}</h1>
          <p className="muted prose">
            {kind === 'conflict' && culprit
              ? `${culprit.sameLines ? `The same lines of ${culprit.path} were` : `${culprit.path} was last`} changed by ${shortId(culprit.id)} “${culprit.subject}”.`
              : stop.subject}
          </p>
        </div>
        {stop.mailId && <Button onClick={() => showOverview('stopped-mail')}>Message and replies</Button>}
        {files.length > 1 && (
          <Select
            className="stop-file-list"
            aria-label="File"
            choices={Object.fromEntries(
              files.map((file) => [file.key, `${file.path} · ${fileStateText(file)}`]),
            )}
            value={key ?? ''}
            onChange={(chosen) => void openFile(chosen)}
          />
        )}
        {kind === 'failed' && files.length === 0 && !currentSettings().threeWay && (
          <Button onClick={retry(true)}>Try a three-way merge</Button>
        )}
        {stop.canApplyFitting && (
          <Button look="primary" onClick={() => void applyFittingHunks()}>
            Apply the hunks that fit
          </Button>
        )}
      </div>
      {problem && <ProblemBanner problem={problem} />}
      {key ? (
        <OpenFile
          stop={stop}
          fileKey={key}
          names={{ ours: branch, theirs: stop.isMerge ? 'Their commits' : patch }}
        />
      ) : kind === 'failed' ? (
        <FailedHunks hunks={stop.failedHunks} />
      ) : kind === 'empty' ? (
        <Empty icon={CirclePause} title="There is no patch in this mail">
          <p>Skip it, or keep its message as a commit with no changes.</p>
          <Button onClick={() => void resume('allow-empty', currentSettings())}>Make an empty commit</Button>
        </Empty>
      ) : stop.isMerge ? (
        <Empty icon={CirclePause} title="It is in the work tree, and not committed">
          <p>Once the cause is mended, Continue commits it.</p>
        </Empty>
      ) : (
        <Empty icon={CirclePause} title="Nothing of it has been applied">
          <p>Once the cause is mended, the run can go on from this patch.</p>
          <Button onClick={retry(currentSettings().threeWay)}>Try again</Button>
        </Empty>
      )}
    </>
  );
}

function OpenFile(props: {
  stop: StopView;
  fileKey: string;
  names: { ours: string; theirs: string };
}): ReactNode {
  const { stop, fileKey, names } = props;
  const { file, readings, problem, unsaved } = useConflict();
  const listed = stop.files.find(({ key }) => key === fileKey);
  const path = listed?.path ?? fileKey;
  const isResolved = listed?.state !== 'conflict' && listed?.state !== 'edited';
  return (
    <>
      {unsaved?.kind === 'moved' ? (
        <Banner
          tone="warn"
          action={
            <>
              <Button onClick={() => void attempt(() => settleClash('disk'))}>Load that version</Button>
              <Button onClick={() => void attempt(() => settleClash('mine'))}>Save mine over it</Button>
            </>
          }
        >
          <strong>{path} was changed outside patchdesk</strong> while you were typing here.
        </Banner>
      ) : (
        unsaved && (
          <ProblemBanner
            problem={unsaved}
            action={<Button onClick={() => void syncFile()}>Save again</Button>}
          />
        )
      )}
      <Awaiting answer={{ data: file, error: problem }} label={`Reading ${path}…`}>
        {(contents) =>
          contents.choice || !contents.result ? (
            <PlainChoice file={contents} path={path} names={names} isResolved={isResolved} />
          ) : (
            <Suspense>
              <MergeEditor
                key={readings}
                file={contents}
                path={path}
                names={names}
                isResolved={isResolved}
                failedHunks={stop.failedHunks.filter((hunk) => hunk.path === path)}
              />
            </Suspense>
          )
        }
      </Awaiting>
    </>
  );
}
