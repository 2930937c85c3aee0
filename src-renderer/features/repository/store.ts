import { create } from 'zustand';
import type { StopView } from '../../../shared/api/conflict';
import type { RepositoryView } from '../../../shared/api/repository';
import type { Target } from '../../../shared/choice';
import type { ProblemView } from '../../../shared/problem';
import { prompt } from '../../common/questions';
import { derived } from '../../platform/derived';
import { recentQuery, repositoryQuery } from './queries';

interface RepositoryState {
  repository?: RepositoryView;
  /** Why the repository can no longer be read. */
  lost?: ProblemView;
  recent: string[];
  /** Where to forecast and apply, if not on what is checked out. */
  target?: Target;
}

const useTarget = create<Target | undefined>(() => undefined);
const setTarget = (target: Target | undefined): void => useTarget.setState(target, true);

// A run is on the branch that is checked out, and so is a target once Apply has switched to it.
repositoryQuery.subscribe(({ data }, before) => {
  if (data !== before.data && (data?.stop || useTarget.getState()?.branch === data?.branch))
    setTarget(undefined);
});

const NO_PATHS: string[] = [];

export const useRepository = derived<RepositoryState>([repositoryQuery, recentQuery, useTarget], () => ({
  repository: repositoryQuery.getState().data ?? undefined,
  lost: repositoryQuery.getState().error ?? undefined,
  recent: recentQuery.getState().data ?? NO_PATHS,
  target: useTarget.getState(),
}));

export const currentStop = (): StopView | undefined => useRepository.getState().repository?.stop;

export const checkedOutName = (repository: RepositoryView | undefined): string =>
  repository?.branch ?? 'HEAD';

export const targetName = ({ repository, target }: RepositoryState): string =>
  target?.branch ?? checkedOutName(repository);

export function chooseBranch(branch: string | undefined): void {
  const isCheckedOut = branch === undefined || branch === useRepository.getState().repository?.branch;
  setTarget(isCheckedOut ? undefined : { branch });
}

/** Only names the branch. Apply makes it. */
export async function chooseNewBranch(start: { commit: string; name: string }, title: string): Promise<void> {
  const taken = useRepository.getState().repository?.branches ?? [];
  const words = title.toLowerCase().match(/[a-z0-9]+/g) ?? ['series'];
  const stem = words.slice(0, 5).join('-');
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}`;

  let text = `It starts at ${start.name}. You review against it now; it is made and checked out when you apply.`;
  for (;;) {
    const field = { label: 'Branch name', value: name };
    const answer = await prompt({ title: 'Apply on a new branch', text, action: 'Use this branch', field });
    if (answer === undefined) return;
    name = answer.trim();
    if (!taken.includes(name)) break;
    text = `There is a branch named ${name} already. Choose another name.`;
  }
  setTarget({ branch: name, createAt: start.commit });
}
