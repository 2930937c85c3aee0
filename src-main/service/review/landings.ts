import { setTimeout as sleep } from 'node:timers/promises';
import { type Choice, versionIdsOf } from '../../../shared/choice';
import type { Landing } from '../../../shared/queue';
import { readWatched } from '../../engine/landed/watched';
import { findTopic, landingsOf } from '../../engine/store/reading';
import type { Workspace } from '../workspace';

type ByMail = Map<string, Landing>;

const AT_HAND_MILLISECONDS = 25;

/** Which patches of the series under review have landed. */
export class Landings {
  private last: { key: string; found: Promise<ByMail> } | undefined;

  constructor(private readonly workspace: Workspace) {}

  /** On another branch than HEAD's, such as a stable one, what has landed is still wanted. */
  async of(choice: Choice): Promise<ByMail> {
    const { repository, queue } = this.workspace;
    if (!repository || choice.target) return new Map();
    const watched = await readWatched(repository);
    const { store } = queue;
    const topics = versionIdsOf(choice).flatMap((id) => findTopic(store, id) ?? []);
    const key = JSON.stringify([repository.root, watched, topics.map(({ versions }) => versions)]);
    if (this.last?.key !== key) {
      const each = topics.map(({ row }) => landingsOf(store, repository, watched, row));
      const found = Promise.all(each).then((maps): ByMail => new Map(maps.flatMap((map) => [...map])));
      this.last = { key, found };
      found.catch(() => this.last?.found === found && (this.last = undefined));
    }
    return this.last.found;
  }

  ifAtHand(choice: Choice): Promise<ByMail> {
    const none = new Map<string, Landing>();
    return Promise.race([this.of(choice).catch(() => none), sleep(AT_HAND_MILLISECONDS, none)]);
  }
}
