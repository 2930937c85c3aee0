/** Brings one source's new mail into the store, and remembers how far it came or why it could not. */
import type { ProblemView } from '../../../shared/problem';
import { type Source, kindOf } from '../../../shared/sources';
import type { Repository } from '../git/repository';
import { type Letter, letterId } from '../mail/letter';
import { asProblem, hintsIn } from '../problem';
import { ServerBusy, cancelled } from '../sources/failures';
import { syncImap } from '../sources/imap';
import { type Intake, nowInSeconds } from '../sources/intake';
import { syncLocal } from '../sources/local';
import { syncPatchwork } from '../sources/patchwork';
import { syncArchive } from '../sources/public-inbox';
import { Web } from '../sources/web';
import { type Addition, Adding } from './adding';
import { SignatureChecker } from './signatures';
import type { Store } from './store';
import { trackingFor } from './tracking';

/** Times are in seconds. */
export interface SourceState {
  /** The source as it was configured. With another address, query or date, it starts afresh. */
  key: string;
  cursor?: unknown;
  syncedAt?: number;
  problem?: ProblemView;
  /** How many syncs in a row have failed, and when the next that is not asked for may be. */
  failures?: number;
  notBefore?: number;
}

export interface Syncing {
  isRequested: boolean;
  isInteractive?: boolean;
  signal?: AbortSignal;
  /** Hears how many mails have come so far. */
  onMails?: (count: number) => void;
  /** New rows can be listed. */
  onStored?: () => void;
}

const FIRST_PAUSE = 5 * 60;
const LONGEST_PAUSE = 2 * 3600;

const keyOf = ({ location, query, since }: Source): string => JSON.stringify([location, query, since]);

export function stateOf(store: Store, source: Source): SourceState {
  const state = store.setting<SourceState>(`source:${source.name}`);
  return state?.key === keyOf(source) ? state : { key: keyOf(source) };
}

export function forgetSource(store: Store, name: string): void {
  store.change(() => {
    store.set(`source:${name}`, undefined);
    store.db.run('DELETE FROM tracked WHERE source = ?', name);
  });
}

function afterFailure({ failures = 0 }: SourceState, error: unknown): Partial<SourceState> {
  const { kind, message, hints, link } = asProblem(error);
  const asked = error instanceof ServerBusy ? (error.waitSeconds ?? 0) : 0;
  // A laptop that was offline is tried again as usual. A server that is in trouble is given ever more time.
  const pause = kind === 'offline' ? 0 : Math.min(FIRST_PAUSE * 2 ** failures, LONGEST_PAUSE);
  return {
    problem: { kind, message, hints: hintsIn('window', hints), link },
    failures: failures + 1,
    notBefore: nowInSeconds() + Math.max(pause, Math.min(asked, 12 * LONGEST_PAUSE)),
  };
}

/** What came before a failure stays. */
export async function syncSource(
  store: Store,
  repository: Repository,
  source: Source,
  how: Syncing,
): Promise<Addition> {
  const { isRequested, isInteractive, signal } = how;
  const change = (more: Partial<SourceState>): void =>
    store.change(() => store.set(`source:${source.name}`, { ...stateOf(store, source), ...more }));
  const adding = new Adding(store, { isInteractive });
  const wasRemoved = (letter: Letter): boolean =>
    store.db.value('SELECT 1 FROM removed WHERE name = ?', letterId(letter)) !== undefined;
  let count = 0;
  const intake: Intake<never> = {
    isRequested,
    cursor: stateOf(store, source).cursor as never,
    async take(letters) {
      if (signal?.aborted) throw cancelled();
      await adding.add(letters.filter((letter) => !wasRemoved(letter)));
      how.onMails?.((count += letters.length));
    },
    async reached(cursor) {
      await adding.flush();
      change({ cursor });
      if (!how.onStored && kindOf(source.location) !== 'patchwork') return;
      await adding.regroup();
      how.onStored?.();
    },
  };

  const web = new Web(repository, { signal });
  const sync = {
    'public-inbox': () => syncArchive(web, source, intake),
    imap: () => syncImap(web, source, intake),
    local: () => syncLocal(source, intake),
    patchwork: () => syncPatchwork(web, source, intake, trackingFor(store, repository, source.name)),
  }[kindOf(source.location)];
  const finish = async (): Promise<Addition> => {
    const addition = await adding.finish().finally(() => adding.close());
    await new SignatureChecker(store, repository, repository).checkArrivals(adding.fresh, signal);
    return addition;
  };
  try {
    await sync();
  } catch (error) {
    // The first cause is the one to tell, also where the store has failed too.
    await finish()
      .then(() => signal?.aborted || change(afterFailure(stateOf(store, source), error)))
      .catch(() => undefined);
    throw error;
  }
  const addition = await finish();
  change({ syncedAt: nowInSeconds(), problem: undefined, failures: undefined, notBefore: undefined });
  return addition;
}
