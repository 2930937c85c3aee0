import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import { type BuildResult, withoutTerminalCodes } from '../../../shared/checks';
import { attempt } from '../../common/notices';
import { ask } from '../../platform/service';
import { Button, Select, TextInput } from '../../ui/controls';
import { ProblemBanner, Spinner } from '../../ui/states';
import { numberLabel, patchesOf, useQueue } from '../queue/store';
import { targetName, useRepository } from '../repository/store';
import { Overview } from '../review/Overviews';
import { useProject } from '../settings/store';
import { build, useBuilding, useBuilds } from './building';

const PLACES = { each: 'At each patch', last: 'At the last patch' };

function ResultText({ result: { outcome, exitCode, seconds } }: { result: BuildResult }): ReactNode {
  const time = seconds < 120 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
  if (outcome === 'passed') return <span className="good">✓ Passed in {time}</span>;
  return (
    <span
      className="bad"
      title={outcome === 'timed-out' ? 'patchdesk.buildTimeout sets it, in seconds' : undefined}
    >
      ✕{' '}
      {outcome === 'failed' ? `Failed with exit code ${exitCode}` : `Ended at the time limit, after ${time}`}
    </span>
  );
}

export function BuildView(): ReactNode {
  const { version, drafts } = useQueue();
  const branch = useRepository(targetName);
  const saved = useProject(({ data }) => data?.buildCommand) ?? '';
  const { data: builds = {}, error } = useBuilds();
  const { isRunning, key: liveKey } = useBuilding();
  const [typed, setTyped] = useState<string>();
  const [at, setAt] = useState<keyof typeof PLACES>('each');
  const [chosenId, setChosenId] = useState<string>();

  const command = (typed ?? saved).trim();
  const rows = patchesOf(version, drafts).flatMap((row) =>
    builds[row.id] ? { row, ...builds[row.id] } : [],
  );
  const isKnown =
    command === saved &&
    rows.length > 0 &&
    (at === 'each' ? rows : rows.slice(-1)).every(({ result }) => result);
  const failed = isRunning ? undefined : rows.find(({ result }) => result && result.outcome !== 'passed');
  const shown =
    rows.find(({ row }) => row.id === chosenId) ??
    failed ??
    rows.find(({ key }) => key === liveKey) ??
    rows.findLast(({ result }) => result);
  const start = (): void => {
    setChosenId(undefined);
    void attempt(() => build(command, at, isKnown));
  };
  return (
    <Overview
      title="Build and test"
      remark={`Runs your command on the ticked patches, on top of ${branch}, in a scratch folder. That runs their code.`}
    >
      <form
        className="bar build-bar"
        onSubmit={(event) => {
          event.preventDefault();
          if (command) start();
        }}
      >
        <TextInput
          className="input mono grow"
          aria-label="Command"
          placeholder="make test"
          value={typed ?? saved}
          disabled={isRunning}
          onChange={setTyped}
        />
        <Select
          aria-label="Where to run it"
          choices={PLACES}
          value={at}
          disabled={isRunning}
          onChange={setAt}
        />
        {isRunning && <Button onClick={() => void attempt(() => ask('cancelBuild'))}>Cancel</Button>}
        <Button type="submit" look="primary" disabled={!command || isRunning}>
          {isKnown ? 'Run again' : 'Run'}
        </Button>
      </form>
      {error && <ProblemBanner problem={error} />}
      <div className="build-rows" role="group" aria-label="Results">
        {rows.map(({ row, key, result }) => (
          <button
            key={row.id}
            className="item"
            aria-current={row === shown?.row}
            onClick={() => setChosenId(row.id)}
          >
            <span className="grow clipped">
              {version && numberLabel(row, version)} {row.title}
            </span>
            {isRunning && key === liveKey ? (
              <span className="row muted">
                <Spinner /> Running…
              </span>
            ) : result ? (
              <ResultText result={result} />
            ) : (
              <span className="muted">Not run</span>
            )}
          </button>
        ))}
      </div>
      {shown?.key && <Output key={shown.key} treeKey={shown.key} result={shown.result} />}
    </Overview>
  );
}

function Output({ treeKey, result }: { treeKey: string; result?: BuildResult }): ReactNode {
  const live = useBuilding(({ key, output }) => (key === treeKey ? output : undefined));
  const { data: stored = '' } = useQuery({
    queryKey: ['buildOutput', treeKey, result],
    queryFn: () => ask('buildOutput', { key: treeKey }),
  });
  const text = live ?? stored;
  const sheet = useRef<HTMLPreElement>(null);
  const followsEnd = useRef(true);
  useLayoutEffect(() => {
    if (followsEnd.current) sheet.current?.scrollTo(0, sheet.current.scrollHeight);
  }, [text]);
  return (
    <pre
      ref={sheet}
      className="sheet build-output"
      role="log"
      aria-live="off"
      aria-label="Output"
      tabIndex={0}
      onScroll={({ currentTarget: { scrollTop, clientHeight, scrollHeight } }) =>
        (followsEnd.current = scrollTop + clientHeight >= scrollHeight - 20)
      }
    >
      {withoutTerminalCodes(text) || <span className="muted">No output.</span>}
    </pre>
  );
}
