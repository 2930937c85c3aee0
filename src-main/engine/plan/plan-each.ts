import { MergeQueue, canQueueMerges } from '../git/merge-queue';
import { ObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { pathsOf } from '../patch/model';
import { checkedOutRules } from './file-rules';
import type { AmOptions } from './options';
import type { PatchMail } from './patch-mail';
import { type CommonGround, Planner, type Step } from './planner';

// Enough for one process to serve many merges. Each plan under way holds its new files in memory.
const PLANS_AT_A_TIME = 128;

/**
 * Plans each series on `checkedOut`, as if it were the only one. They go side by side and share git's processes, so
 * `onPlanned` hears them in any order.
 */
export async function planEach(
  repository: Repository,
  options: AmOptions,
  checkedOut: ObjectId,
  series: PatchMail[][],
  onPlanned: (steps: Step[], index: number) => void,
): Promise<void> {
  const store = new ObjectStore(repository);
  const paths = pathsOf(series.flat().flatMap(({ files }) => files));
  const ground: CommonGround = {
    store,
    checkedOut,
    // What cannot be read now is reported by the patch that needs it.
    rules: await checkedOutRules(repository, options.apply, checkedOut, paths).catch(() => undefined),
    merges: canQueueMerges(repository) ? new MergeQueue(store, checkedOut) : undefined,
  };
  // The longest need the most rounds of merges, so they start first.
  const waiting = [...series.entries()].sort(([, first], [, second]) => first.length - second.length);
  const planWaiting = async (): Promise<void> => {
    for (let next; (next = waiting.pop());) {
      const planner = new Planner(repository, options, ground);
      try {
        onPlanned(await planner.planAll(checkedOut, next[1]), next[0]);
      } catch (error) {
        waiting.length = 0;
        throw error;
      } finally {
        planner.close();
      }
    }
  };
  const ends = await Promise.allSettled(
    Array.from({ length: ground.merges ? PLANS_AT_A_TIME : 1 }, planWaiting),
  );
  ground.merges?.close();
  store.close();
  for (const end of ends) if (end.status === 'rejected') throw end.reason;
}
