import { setFlagsFromString } from 'node:v8';
import { type Repository, openRepository } from '../../engine/git/repository';
import { openStore, ownAddresses, storeFolderOf } from '../../engine/store/desk';
import type { Store } from '../../engine/store/store';
import { printProblem } from '../terminal';

/** Lends `work` the store of the repository that we are in. */
export async function withStore<T>(work: (store: Store, repository: Repository) => Promise<T>): Promise<T> {
  const repository = await openRepository(process.cwd());
  // A long mailbox leaves little alive, but by itself V8 lets its garbage grow to four times that.
  setFlagsFromString('--heap-growing-percent=30');
  const { store, problems } = await openStore(
    storeFolderOf(repository),
    ownAddresses(repository.config),
    repository.share,
  );
  try {
    for (const problem of problems) printProblem(problem, 'error');
    return await work(store, repository);
  } finally {
    store.close();
  }
}
