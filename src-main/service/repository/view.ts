import { basename } from 'node:path';
import type { RepositoryView } from '../../../shared/api/repository';
import { Session } from '../../engine/am/session';
import { listBranches } from '../../engine/git/branches';
import { branchName, commitsBetween, readHead } from '../../engine/git/refs';
import { type Repository, workTreePath } from '../../engine/git/repository';
import { readStatus } from '../../engine/git/status';
import { unfinishedLanding } from '../../engine/land/journal';
import { undoableApply } from '../../engine/land/undo';
import { stoppedMerge } from '../../engine/merge/state';
import { Problem, orProblem } from '../../engine/problem';
import { tokenFor } from '../common/diff/file-views';
import { problemView } from '../common/problems';
import { mergeStopView } from '../conflict/merge-stop';
import { stopView } from '../conflict/stop-view';
import { watchedIn } from '../queue/upkeep';
import { type Runs, whyNotApplicable } from '../run/runs';
import { configuredSettings } from '../settings/apply-settings';
import type { Workspace } from '../workspace';

/** Read afresh from git's own files each time, so that it is right whoever changed them. */
export async function repositoryView(
  workspace: Workspace,
  runs: Runs,
  repository: Repository,
): Promise<RepositoryView> {
  const { root, hasWorkTree } = repository;
  const [head, branches, status] = await Promise.all([
    readHead(repository),
    listBranches(repository),
    hasWorkTree ? readStatus(repository) : undefined,
  ]);
  const session = new Session(repository);
  const merge = stoppedMerge(repository, head);
  workspace.watcher.watch(
    repository,
    head.ref,
    session.exists || merge
      ? [...(status?.unmerged ?? []), ...(status?.staged ?? [])]
          .slice(0, 500)
          .map((path) => workTreePath(root, path))
      : [],
  );

  const landing = orProblem(() => unfinishedLanding(repository));
  const damaged = session.exists && !landing && session.damage !== undefined;
  const stopped = session.exists && !landing && !damaged && status;
  const merging = merge && !landing && status;
  const waiting = stopped ? (await runs.adoptSession(repository, session, head)).slice(session.next - 1) : [];
  const [blocker, stop, run] = await Promise.all([
    stopped || merging ? undefined : whyNotApplicable(repository),
    stopped
      ? stopView(repository, session, head, status, waiting[0] ?? '')
      : merging
        ? mergeStopView(repository, merge, head, status)
        : undefined,
    runs.states(repository, head, waiting),
  ]);
  const undoable = orProblem(() => undoableApply(repository, head));
  const branchTips = await Promise.all([
    repository.git.line(['rev-parse', '--branches']),
    watchedIn(repository),
  ]);
  return {
    path: root,
    name: basename(root),
    branch: head.ref === 'HEAD' ? undefined : branchName(head.ref),
    head: head.commit,
    branches,
    revision: tokenFor(
      JSON.stringify([
        root,
        head,
        branchTips,
        status?.staged,
        [...(status?.edited ?? [])],
        repository.config.entries,
      ]),
    ),
    defaults: configuredSettings(repository),
    blocker: blocker && problemView(blocker),
    interrupted: landing?.kind === 'interrupted',
    damaged,
    stop,
    run,
    undo:
      undoable instanceof Problem
        ? undefined
        : { count: (await commitsBetween(repository, undoable.before, undoable.after)).length },
  };
}
