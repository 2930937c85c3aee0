import { Fragment, type KeyboardEvent, type ReactNode, memo, useEffect, useRef } from 'react';
import type { PatchRow, VersionView } from '../../../shared/api/queue';
import { describeChecks, tallyFindings, worstOf } from '../../../shared/checks';
import { verdictOn } from '../../../shared/past';
import { counted } from '../../../shared/words';
import { Tick } from '../../ui/controls';
import { Counts } from '../../common/diff/FileSection';
import { useGradually } from '../../ui/useGradually';
import { useBuilds } from '../checks/building';
import { useFindings } from '../checks/store';
import { StopFiles } from '../conflict/StopFiles';
import { useEarlierOn, usePast } from '../past/store';
import { useDraft } from '../queue/drafts';
import { numberLabel, rowsOf, selectMail, selectedRow, stepMail, useQueue } from '../queue/store';
import { mailsOf, useUnread } from '../queue/unread';
import { UnreadDot } from '../queue/UnreadDot';
import { targetName, useRepository } from '../repository/store';
import { failedAmong, useSignatures } from '../signatures/store';
import { afterFirstDiff } from './first-diff';
import { useForecast } from './forecast';
import { closeOverview } from './overview';
import { runStates } from './plan';
import { forecastStatus, runStatus } from './status';
import { toggleTaken, useIsTaken } from './ticks';

const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

function onKeyDown(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  if (step === undefined || event.altKey) return;
  event.preventDefault();
  stepMail(step);
}

export function PatchList({ version }: { version: VersionView }): ReactNode {
  const drafts = useQueue((state) => state.drafts);
  const selectedId = useQueue((state) => selectedRow(state)?.id);
  const rows = useGradually(rowsOf(version, drafts), afterFirstDiff);
  return (
    <div
      className="patches"
      role="listbox"
      aria-label="Patches"
      aria-activedescendant={selectedId && `mail-${selectedId}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {rows.map((row) => (
        <Row key={row.id} row={row} version={version} isSelected={row.id === selectedId} />
      ))}
    </div>
  );
}

const Row = memo(function Row(props: {
  row: PatchRow;
  version: VersionView;
  isSelected: boolean;
}): ReactNode {
  const { row, version, isSelected } = props;
  const patch = useForecast(({ data }) => data?.[row.id]);
  const isUntried = useForecast(({ isError }) => isError);
  const taken = useIsTaken(row.id);
  const run = useRepository((state) => runStates(state)[row.id]);
  const isInRun = useRepository(
    (state) => state.repository?.stop !== undefined && version.patches.some(({ id }) => runStates(state)[id]),
  );
  const branch = useRepository(targetName);
  const draft = useDraft(row.id);
  const isUnread = useUnread(({ unseen }) => mailsOf(row).some((id) => unseen.has(id)));
  const isBroken = useSignatures(({ data }) => failedAmong([row.id], data).length > 0);
  const findings = useFindings(row.id);
  const checks = findings && tallyFindings(findings);
  const built = useBuilds(({ data }) => data?.[row.id]?.result);
  const past = usePast(({ data }) => data?.patches[row.id]);
  const comments = useEarlierOn(row.id);
  const earlier = useQueue(({ drafts }) => comments.filter((comment) => !verdictOn(comment, drafts)).length);
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (isSelected) element.current?.scrollIntoView({ block: 'nearest' });
  }, [isSelected]);

  const isCover = row.id === version.cover?.id;
  const isPast = isInRun || run?.kind === 'applied';
  const status = isCover
    ? undefined
    : isPast
      ? runStatus(run)
      : patch && forecastStatus(patch, branch, version.total);
  const remarks = [
    !isCover && !isPast && !patch && (isUntried ? 'Not tried' : 'Checking…'),
    draft.reviewed && 'reviewed',
    (draft.message !== undefined || draft.author) && 'edited',
    draft.leftOut && 'in part',
    draft.fixups && 'fixed up',
    checks && worstOf(checks) !== 'pass' && describeChecks(checks),
    built && (built.outcome === 'passed' ? 'builds' : 'build fails'),
    past?.since?.isUnchanged && `as in v${past.since.version}`,
    past && !past.since && !row.fromVersion && 'new',
    past?.unconfirmed.length && 'unconfirmed review',
    earlier > 0 && counted(earlier, 'earlier comment'),
    row.fromVersion && `from v${row.fromVersion}`,
    isBroken && 'bad signature',
    row.twin && 'has a twin',
    row.replies.length > 0 && counted(row.replies.length, 'reply', 'replies'),
    draft.comments?.length && counted(draft.comments.length, 'draft'),
  ].filter(Boolean);
  const title = isCover ? 'Cover letter' : `${numberLabel(row, version)} ${patch?.subject || row.title}`;
  const hasTick = !isCover && !isPast;

  return (
    <div
      ref={element}
      id={`mail-${row.id}`}
      className="item"
      role="option"
      aria-selected={isSelected}
      aria-checked={hasTick ? taken : undefined}
      onClick={() => {
        selectMail(row.id);
        closeOverview();
      }}
    >
      {hasTick ? (
        <Tick value={taken} onToggle={() => toggleTaken(row.id)} />
      ) : (
        !isInRun && <span className="no-tick" />
      )}
      <div className="grow">
        <div className="row">
          <span className="clipped grow" title={title}>
            {title}
          </span>
          {isUnread && <UnreadDot />}
        </div>
        <div className="row">
          <small
            className="grow patch-remarks muted"
            title={[status?.text, ...remarks].filter(Boolean).join(' · ')}
          >
            {status && <span className={status.tone}>{`${status.sign} ${status.text}`.trim()}</span>}
            {status && remarks.length > 0 && ' · '}
            {remarks.map((remark, index) => (
              <Fragment key={index}>
                <span className="unbroken">{index < remarks.length - 1 ? `${remark} ·` : remark}</span>{' '}
              </Fragment>
            ))}
          </small>
          {patch && !isInRun && <Counts {...patch} />}
        </div>
        {run?.kind === 'stopped' && <StopFiles />}
      </div>
    </div>
  );
});
