/** What the conflict editor needs of a stop, be it a patch's or a merge's. */
import { keepingAt, writtenByStop } from '../../engine/am/give-up';
import { stoppedSession } from '../../engine/am/stopped';
import type { IndexEntry } from '../../engine/git/index-file';
import { readHead } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { unfinishedLanding } from '../../engine/land/journal';
import type { Keeping, KeptListener } from '../../engine/land/kept';
import { keepingInMerge } from '../../engine/merge/merging';
import { stoppedMerge } from '../../engine/merge/state';
import type { ObjectId } from '../../engine/objects/object';
import { withCurrentStep } from './current-step';
import { mergeStages } from './merge-stop';

export interface Stop {
  /** As the stop left them, whatever has been resolved since. */
  stages(): Promise<IndexEntry[]>;
  keeping(action: string, onKept: KeptListener): Keeping;
  written: Set<ObjectId>;
}

/** Throws unless there is one. */
export async function currentStop(repository: Repository): Promise<Stop> {
  const head = await readHead(repository);
  const merge = !unfinishedLanding(repository) && stoppedMerge(repository, head);
  if (merge)
    return {
      stages: () => mergeStages(repository, head, merge),
      keeping: (action, onKept) => keepingInMerge(repository, merge, action, onKept),
      written: new Set(merge.written),
    };
  const session = stoppedSession(repository);
  return {
    stages: () =>
      withCurrentStep(repository, session, head, (step) =>
        Promise.resolve(step?.outcome.kind === 'conflict' ? step.outcome.merge.stages : []),
      ),
    keeping: (action, onKept) => keepingAt(session, action, onKept),
    written: writtenByStop(session),
  };
}
