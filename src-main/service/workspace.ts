import { join } from 'node:path';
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
import type { SeriesVersion } from '../engine/series/group';
import { ContentCache } from './common/diff/content-cache';
import { collecting } from './common/problems';
import { Turns } from './common/turns';
import { Queue, mailsOf } from './queue/queue';
import { SavedReviews } from './queue/saved-reviews';
import { isSample } from './repository/sample/create';
import { Watcher } from './repository/watcher';
import { dataFolder } from './settings/stored-settings';

/** What one window has open: a repository, if one is chosen, and mail. */
export class Workspace {
  repository: Repository | undefined;
  readonly queue = new Queue();
  readonly contents = new ContentCache();
  readonly turns = new Turns();
  readonly watcher: Watcher;
  /** Until a repository is chosen, reviews wait in the app's own folder. */
  reviews = new SavedReviews(join(dataFolder(), 'reviews'));
  /** A mail of the last drop. Until it is applied, its series follows a user who finds that it is for another repository. */
  openMailId: string | undefined;
  /** Cancels the reading of a long mailbox. */
  opening: AbortController | undefined;
  private outside: Promise<Surroundings> | undefined;

  constructor(readonly notify: (event: ServiceEvent) => void) {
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
    if (this.repository) this.repository = await openChosenRepository(this.repository.root);
    return this.repository;
  }

  async open(path: string): Promise<ProblemView[]> {
    const repository = await openChosenRepository(path);
    const { queue, reviews: previous, repository: left } = this;
    this.repository = repository;
    if (left?.commonDir === repository.commonDir) return [];

    // A repository keeps its own reviews. Those that were begun without one come along.
    // A sample is thrown away, so it neither takes a review nor gives one.
    const staysReal = !isSample(repository.root) && !(left && isSample(left.root));
    const droppedId = this.openMailId;
    this.openMailId = undefined;
    const saved = queue.allSeries.filter((versions) => previous.has(versions));
    const comesAlong = (versions: SeriesVersion[]): boolean =>
      staysReal && (!left || mailsOf(versions).some(({ id }) => id === droppedId));
    queue.remove(
      new Set(
        saved
          .filter((versions) => !comesAlong(versions))
          .flatMap((versions) => mailsOf(versions).map(({ id }) => id)),
      ),
    );

    this.reviews = new SavedReviews(join(repository.commonDir, 'patchdesk', 'reviews'), repository.share);
    const problems = this.reviews.loadInto(queue);
    for (const versions of queue.allSeries.filter(
      (versions) => previous.has(versions) && comesAlong(versions),
    )) {
      collecting(problems, () => {
        this.reviews.save(versions, queue);
        if (!left) previous.remove(versions);
      });
    }
    return problems;
  }
}
