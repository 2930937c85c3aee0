import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BaseView, PatchForecast } from '../../../shared/api/review';
import { counted, patchCount, shortId, someOf } from '../../../shared/words';
import { perform } from '../../common/command';
import { Button, Checkbox, IconButton } from '../../ui/controls';
import { sentence } from '../../ui/format';
import { Menu, type MenuItem } from '../../ui/Menu';
import { Spinner } from '../../ui/states';
import { hasLanded, outboxCommands } from '../outbox/commands';
import { pickRepository } from '../queue/opening';
import { selectMail, useQueue } from '../queue/store';
import {
  checkedOutName,
  chooseBranch,
  chooseNewBranch,
  targetName,
  useRepository,
} from '../repository/store';
import { UndoButton } from '../run/RunParts';
import { useRun } from '../run/store';
import { changeSettings, useApplySettings } from '../settings/apply-settings';
import { ApplyWarning } from '../signatures/SignatureParts';
import { useSignatures } from '../signatures/store';
import { apply, canApply, hasApplied, takenIds } from './applying';
import { editCommit } from './deciding';
import { cancelForecast, forecastAgain, useBase, useForecast, useForecastProgress } from './forecast';
import { runStates, usePlan } from './plan';
import { summaryOf } from './status';
import { openDialog } from './store';

export function ApplyFooter({ menu }: { menu: () => MenuItem[][] }): ReactNode {
  const { repository } = useRepository();
  const version = useQueue((state) => state.version);
  const settings = useApplySettings();
  // What follows reads these stores through their functions.
  usePlan();
  useForecast();
  useRun();

  if (!version && repository && !repository.undo) return null;
  if (!repository)
    return (
      <footer className="footer">
        <p className="grow">
          <strong>No repository is chosen.</strong>{' '}
          <span className="muted">Choose one to see whole files, and which patches will apply.</span>
        </p>
        <Button look="primary" onClick={() => void pickRepository()}>
          Open repository…
        </Button>
      </footer>
    );
  const { signOff, threeWay } = settings;
  const count = takenIds().length;
  const isDone = count === 0 && hasLanded();
  return (
    <footer className="footer">
      <div className="grow" role="status">
        {version && <Outlook />}
      </div>
      {/* Not where Apply was, which a double click would hit. */}
      <UndoButton />
      {isDone && <Button onClick={() => perform(outboxCommands.thanks)}>Thank the author…</Button>}
      {version && !(isDone && hasApplied()) && (
        <>
          <Checkbox value={signOff} onChange={(value) => changeSettings({ signOff: value })}>
            Sign off
          </Checkbox>
          <Checkbox value={threeWay} onChange={(value) => changeSettings({ threeWay: value })}>
            Three-way merge
          </Checkbox>
          <Button onClick={() => openDialog('options')}>Options…</Button>
          <div className="split-button">
            <Button look="primary" disabled={!canApply()} onClick={() => void apply()}>
              Apply {patchCount(count)}
            </Button>
            <Menu groups={menu} align="end">
              <IconButton look="primary" icon={ChevronDown} label="Other ways" disabled={!canApply()} />
            </Menu>
          </div>
        </>
      )}
    </footer>
  );
}

function Outlook(): ReactNode {
  const state = useRepository();
  const { data: forecast = {}, error, isPending } = useForecast();
  const forecastProgress = useForecastProgress();
  const base = useBase(({ data }) => data);
  const signatures = useSignatures(({ data }) => data);
  const version = useQueue((inbox) => inbox.version);
  const { repository, target } = state;
  if (isPending || forecastProgress)
    return (
      <p className="row muted">
        <Spinner /> Trying the patches on {targetName(state)}…
        {forecastProgress && (
          <>
            <span aria-hidden>{`${forecastProgress.done} of ${forecastProgress.total}`}</span>
            <Button onClick={() => void cancelForecast()}>Cancel</Button>
          </>
        )}
      </p>
    );
  if (error?.kind === 'cancelled')
    return (
      <p className="row">
        The patches have not been tried on {targetName(state)}.
        <Button onClick={forecastAgain}>Try them</Button>
      </p>
    );
  if (error) return <p className="bad">✕ {sentence(error.message)}</p>;

  const taken = takenIds().flatMap((id): PatchForecast | [] => forecast[id] ?? []);
  const applied = version?.patches.filter(({ id }) => runStates(state)[id]?.kind === 'applied').length ?? 0;
  const isAllThere = Object.values(forecast).every((patch) => patch.forecast === 'applied');
  const hasAllLanded = Object.values(forecast).every((patch) => patch.landing);
  const missing = version?.missing.map((number) => `${number}/${version.total}`) ?? [];
  const warning =
    (taken.some(({ obstacle }) => obstacle) && 'Uncommitted work is in the way. Commit or stash it first.') ||
    (missing.length > 0 && `The series is not whole: it lacks ${someOf(missing)}.`) ||
    (base?.missingPrerequisites.length &&
      `It builds on ${patchCount(base.missingPrerequisites.length)} that this branch lacks: patch-id ${someOf(base.missingPrerequisites.map(shortId))}.`);
  return (
    <>
      <p>
        {applied > 0 && (
          <strong className="good">
            ✓ Applied {patchCount(applied)} to {targetName(state)}.{' '}
          </strong>
        )}
        {taken.length > 0 && (
          <>
            <strong>{summaryOf(taken)}</strong> on {targetName(state)}.
          </>
        )}
        {taken.length + applied === 0 && (
          <strong>
            {version?.patches.length === 0
              ? 'None of its patches is here.'
              : hasAllLanded
                ? 'This series has landed.'
                : isAllThere
                  ? `This series is already in ${targetName(state)}.`
                  : 'No patch is ticked.'}
          </strong>
        )}
      </p>
      {warning ? <p className="warn">! {warning}</p> : null}
      <ListAuthors patches={taken.filter(({ listAuthor }) => listAuthor)} />
      <ApplyWarning ids={takenIds()} view={signatures} />
      {target && (
        <p className="muted">
          Applying will {target.createAt ? 'create and ' : ''}switch to {target.branch}.{' '}
          <Button look="link" onClick={() => chooseBranch(undefined)}>
            Stay on {checkedOutName(repository)}
          </Button>
        </p>
      )}
      {base?.found && taken.length > 0 && <FoundBase found={base.found} title={version?.title ?? ''} />}
    </>
  );
}

function ListAuthors({ patches }: { patches: PatchForecast[] }): ReactNode {
  const [first] = patches;
  if (!first) return null;
  const fix = (): void => {
    selectMail(first.id);
    void editCommit();
  };
  return (
    <p className="warn">
      ! {patchCount(patches.length)} would be committed as by “{first.listAuthor}”.{' '}
      <Button look="link" onClick={fix}>
        Fix the author…
      </Button>
    </p>
  );
}

function FoundBase({ found, title }: { found: NonNullable<BaseView['found']>; title: string }): ReactNode {
  return (
    <p className="muted">
      All apply on {found.name}
      {found.behind ? `, ${counted(found.behind, 'commit')} back` : ''}.{' '}
      <Button look="link" onClick={() => void chooseNewBranch(found, title)}>
        Apply there on a new branch
      </Button>
    </p>
  );
}
