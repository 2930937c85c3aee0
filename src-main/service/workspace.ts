import type { ServiceEvent } from '../../shared/api';
import type { ProblemView } from '../../shared/problem';
import { toText } from '../engine/bytes';
import {
  type Repository,
  type Surroundings,
  lookAround,
  openChosenRepository,
  unplacedEnvironment,
} from '../engine/git/repository';
import type { KeptListener } from '../engine/land/kept';
import { Problem } from '../engine/problem';
import { Building } from './checks/building';
import { Checking } from './checks/checking';
import { ContentCache } from './common/diff/content-cache';
import { Turns } from './common/turns';
import { Courier } from './outbox/courier';
import { Tallies } from './past/tallies';
import { Queue } from './queue/queue';
import { Watcher } from './repository/watcher';
import { Syncer } from './sources/syncer';

/** What one window has open: a repository, if one is chosen, and mail. */
export class Workspace {
  repository: Repository | undefined;
  readonly queue: Queue;
  readonly contents = new ContentCache();
  readonly turns = new Turns();
  readonly watcher: Watcher;
  /** Cancels the reading of a long mailbox. */
  opening: AbortController | undefined;
  /** One for each download that the user is waiting for. */
  readonly downloads = new Set<AbortController>();
  readonly syncer = new Syncer(this);
  readonly courier = new Courier(this);
  readonly checking = new Checking(this);
  readonly building = new Building(this);
  readonly tallies = new Tallies(this);
  private outside: Promise<Surroundings> | undefined;

  constructor(readonly notify: (event: ServiceEvent) => void) {
    this.queue = new Queue(notify);
    this.watcher = new Watcher(() => notify({ kind: 'changed' }));
  }

  /** Tells the page, which offers to bring it back. */
  readonly onKept: KeptListener = ({ name }, paths) =>
    this.notify({ kind: 'kept', name, paths: paths.map(toText) });

  requireRepository(): Repository {
    if (this.repository) return this.repository;
    throw new Problem('no-repository', 'no repository is chosen', ['Choose one at the top left.']);
  }

  /** Mail can be read with no repository, but still by the user's git config. */
  surroundings(): Promise<Surroundings> {
    return this.repository
      ? Promise.resolve(this.repository)
      : (this.outside ??= lookAround(process.cwd(), unplacedEnvironment()));
  }

  /** Reads the repository's config again, since the user may have changed it. */
  async reopen(): Promise<Repository | undefined> {
    this.outside = undefined;
    if (this.repository) this.repository = await openChosenRepository(this.repository.root);
    if (this.repository) this.queue.noteConfig(this.repository.config);
    return this.repository;
  }

  async open(path: string): Promise<ProblemView[]> {
    const repository = await openChosenRepository(path);
    const left = this.repository;
    const isSameStore = left?.commonDir === repository.commonDir;
    if (!isSameStore) await Promise.all([this.syncer.stop(), this.courier.stop(), this.building.stop()]);
    const problems = isSameStore ? [] : await this.queue.moveTo(repository, left);
    this.repository = repository;
    if (!isSameStore) this.syncer.start();
    this.courier.start();
    return problems;
  }

  cancelDownloads(): void {
    for (const download of this.downloads) download.abort();
  }

  close(): void {
    this.watcher.close();
    this.queue.close();
  }
}
