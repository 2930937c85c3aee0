/** Why a mail stops a run, and what that leaves in the repository. */
import { someOf } from '../../../shared/words';
import { applyPatches } from '../apply/apply';
import { type ByteString, toText } from '../bytes';
import type { Repository } from '../git/repository';
import { rerere } from '../git/rerere';
import { keepFilesAt } from '../land/restore';
import { safePathsAmong } from '../plan/apply-options';
import type { AmOptions } from '../plan/options';
import type { PatchMail } from '../plan/patch-mail';
import type { Step } from '../plan/planner';
import { Problem } from '../problem';
import type { Batch } from './batch';
import type { AmHost, AmStop } from './host';
import { noteWritten } from './progress';
import type { Session } from './session';

export interface Halt {
  cause: AmStop['cause'];
  problem: Problem;
  message?: ByteString;
  step?: Step;
}

/** What the parts of one run have in common. */
export interface RunContext {
  repository: Repository;
  session: Session;
  options: AmOptions;
  host: AmHost;
}

export function haltAt(step: Step, obstacle: Problem | undefined): Halt | undefined {
  const { outcome } = step;
  if (obstacle)
    return {
      cause: 'failed',
      problem: obstacle,
      step: { ...step, outcome: { kind: 'failed', problem: obstacle } },
    };
  if (outcome.kind === 'failed') return { cause: 'failed', problem: outcome.problem, step };
  if (outcome.kind !== 'conflict') return undefined;
  const paths = someOf([...new Set(outcome.merge.stages.map(({ path }) => toText(path)))]);
  return {
    cause: 'conflict',
    problem: new Problem('does-not-apply', `it conflicts with the branch in ${paths}`),
    step,
  };
}

/** Leaves the repository as git would at this mail: the state, and the conflict or the rejects in the work tree. */
export async function leaveStop(
  context: RunContext,
  batch: Batch,
  mail: PatchMail,
  { step, message, cause }: Halt,
): Promise<void> {
  const { repository, session, options } = context;
  // A hook that refuses has found the state written, and may have changed it.
  if (cause !== 'hook')
    session.writeCurrent(step?.mail ?? mail, message ?? batch.committer.finalMessage(mail.message));
  const outcome = step?.outcome;
  if (outcome?.kind === 'conflict') {
    await batch.landConflict(outcome.merge);
    const { rerereAutoupdate } = options;
    await runRerere(
      context,
      rerereAutoupdate === undefined ? [] : [`--${rerereAutoupdate ? '' : 'no-'}rerere-autoupdate`],
    );
    await noteWritten(
      repository,
      session,
      batch.tip,
      step?.changes.flatMap(({ after }) => after?.id ?? []) ?? [],
    );
  } else if (
    step &&
    outcome?.kind === 'failed' &&
    outcome.problem.kind === 'does-not-apply' &&
    options.apply.reject
  ) {
    await leaveRejects(context, step.mail);
  }
}

async function leaveRejects({ repository, options, host }: RunContext, { files }: PatchMail): Promise<void> {
  const rejects = safePathsAmong(files.map(({ newPath }) => `${newPath}.rej`));
  await keepFilesAt(repository, rejects, { occasion: 'Overwritten by rejected hunks', onKept: host.onKept });
  const place = { surroundings: repository, repository, tell: (line: string) => host.warn(line) };
  await applyPatches(place, files, {
    ...options.apply,
    target: 'both',
    patchName: 'patch',
    verbosity: 'verbose',
  });
}

export async function runRerere({ repository, host }: RunContext, args: string[] = []): Promise<void> {
  const said = await rerere(repository, args);
  if (said) host.warn(said.trimEnd());
}
