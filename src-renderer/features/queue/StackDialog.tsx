/** Applying several series as one run. */
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { ArrowDown, ArrowUp, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { StackForecast } from '../../../shared/api/review';
import { patchCount } from '../../../shared/words';
import { announce } from '../../common/notices';
import { useServiceQuery } from '../../platform/queries';
import { ask } from '../../platform/service';
import { Button, Checkbox, IconButton } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { Awaiting, ProblemBanner } from '../../ui/states';
import { targetName, useRepository } from '../repository/store';
import { forecastStatus, summaryOf } from '../review/status';
import { runEngine, undo } from '../run/store';
import { changeSettings, useApplySettings } from '../settings/apply-settings';
import { ApplyWarning } from '../signatures/SignatureParts';
import { Extent } from './Extent';
import { select } from './listing';
import { closeDialog } from './triage';

type Stacked = StackForecast['series'][number];

async function applyStack({ choice, series }: StackForecast, branch: string): Promise<void> {
  closeDialog();
  const result = await runEngine('Applying', () => ask('apply', { choice, commit: true }));
  if (result) select([]);
  if (result?.kind === 'finished')
    announce(`Applied ${patchCount(result.count)} of ${series.length} series to ${branch}.`, {
      label: 'Undo',
      run: undo,
    });
}

export function StackDialog({ ids }: { ids: string[] }): ReactNode {
  const [order, setOrder] = useState(ids);
  const settings = useApplySettings();
  const state = useRepository();
  const { repository, target } = state;
  const branch = targetName(state);
  const answer = useQuery<StackForecast>({
    queryKey: ['forecastStack', order, settings, target, repository?.revision],
    queryFn: () => ask('forecastStack', { ids: order, settings, target }),
    placeholderData: keepPreviousData,
  });
  const forecast = answer.isFetching ? undefined : answer.data;
  const taken = answer.data?.series.flatMap(({ patches }) => patches).filter((patch) => patch.taken) ?? [];
  const takenIds = taken.map(({ id }) => id);
  const { data: signatures } = useServiceQuery('signatures', { ids: takenIds });
  const canApply = forecast && taken.length > 0 && !repository?.blocker;
  const move = (id: string, by: number): void => {
    const others = order.filter((other) => other !== id);
    others.splice(order.indexOf(id) + by, 0, id);
    setOrder(others);
  };
  return (
    <Dialog
      wide
      title={`Apply ${order.length} series to ${branch}`}
      description="They go in from top to bottom, as one run with one Undo. Each is tried on what those above it leave."
      onClose={closeDialog}
      onSubmit={() => canApply && void applyStack(forecast, branch)}
      actions={
        <>
          <strong className="grow stack-summary" role="status">
            {answer.data && (summaryOf(taken) || 'Nothing is left to apply')}
          </strong>
          <Checkbox value={settings.signOff} onChange={(signOff) => changeSettings({ signOff })}>
            Sign off
          </Checkbox>
          <Button onClick={closeDialog}>Cancel</Button>
          <Button type="submit" look="primary" disabled={!canApply}>
            Apply {patchCount(taken.length)}
          </Button>
        </>
      }
    >
      {repository?.blocker && <ProblemBanner problem={repository.blocker} />}
      <ApplyWarning ids={takenIds} view={signatures} />
      <Awaiting answer={answer} label="Trying the series…">
        {({ series }) => (
          <ol className="stacked" aria-label="Order" aria-busy={answer.isFetching}>
            {order
              .flatMap((id) => series.find((each) => each.id === id) ?? [])
              .map((each, index) => (
                <li key={each.id} className="row">
                  <span className="muted">{index + 1}</span>
                  <Entry series={each} branch={branch} />
                  <IconButton
                    icon={ArrowUp}
                    label={`Move up: ${each.title}`}
                    disabled={index === 0}
                    onClick={() => move(each.id, -1)}
                  />
                  <IconButton
                    icon={ArrowDown}
                    label={`Move down: ${each.title}`}
                    disabled={index === order.length - 1}
                    onClick={() => move(each.id, 1)}
                  />
                  <IconButton
                    icon={X}
                    label={`Leave out: ${each.title}`}
                    disabled={order.length === 1}
                    onClick={() => setOrder(order.filter((id) => id !== each.id))}
                  />
                </li>
              ))}
          </ol>
        )}
      </Awaiting>
    </Dialog>
  );
}

function Entry({
  series: { title, version, total, missing, patches },
  branch,
}: {
  series: Stacked;
  branch: string;
}): ReactNode {
  const taken = patches.filter((patch) => patch.taken);
  const landed = patches.filter(({ landing, taken: isTaken }) => landing && !isTaken).length;
  const troubled = taken
    .map((patch) => ({ patch, status: forecastStatus(patch, branch, total) }))
    .find(({ status }) => status?.tone === 'bad');
  const remarks = [
    landed > 0 && `${landed} landed`,
    patches.length > taken.length + landed && `${patches.length - taken.length - landed} left out`,
  ];
  return (
    <div className="grow">
      <div className="clipped" title={title}>
        <strong>{title}</strong> {version > 1 && <span className="muted">v{version}</span>}
      </div>
      <div className="muted clipped">
        <Extent total={total} missing={missing} />
        {remarks.filter(Boolean).map((remark) => ` · ${remark}`)} ·{' '}
        {troubled ? (
          <span className="bad">
            {troubled.status?.sign} {troubled.status?.text}: {troubled.patch.subject}
          </span>
        ) : taken.length > 0 ? (
          <span className="good">✓ {summaryOf(taken)}</span>
        ) : (
          'Nothing to apply'
        )}
      </div>
    </div>
  );
}
