import type { ServiceEvent } from '../../../shared/api';
import type { SeriesView } from '../../../shared/api/queue';
import type { ProblemView } from '../../../shared/problem';
import type { Config } from '../../engine/git/config';
import type { Repository } from '../../engine/git/repository';
import { type Letter, letterId } from '../../engine/mail/letter';
import type { VersionLayout } from '../../engine/queue/topics';
import type { SeriesVersion } from '../../engine/series/group';
import type { MailSummary } from '../../engine/series/summary';
import { Adding } from '../../engine/store/adding';
import { openStore, ownAddresses, storeFolderOf } from '../../engine/store/desk';
import { catchUp, mending } from '../../engine/store/grouping';
import { mailsOfTopics } from '../../engine/store/mails';
import { noteWhoIAm, topicsWith, unreadIn } from '../../engine/store/marks';
import { copyMails, moveAll } from '../../engine/store/moving';
import { moveOutbox } from '../../engine/store/outbox';
import { findTopic, gone, overtakenAmong, readMail, readVersion, shownId } from '../../engine/store/reading';
import { Store } from '../../engine/store/store';
import { collecting, problemView } from '../common/problems';
import { Turns } from '../common/turns';
import { isSample } from '../repository/sample/create';
import { dataFolder } from '../settings/stored-settings';
import { Upkeep } from './upkeep';

const VERSIONS_KEPT = 4;

/** The store that a window works on: the repository's, or the app's until one is chosen. */
export class Queue {
  store = Store.inMemory();
  readonly upkeep: Upkeep;
  /** Saves, and the change from one store to another. */
  readonly turns = new Turns();
  /** Mail is added one drop at a time, and the store is not changed under it. */
  readonly openings = new Turns();
  /** Why nothing reaches the disk, if so. */
  unsavable: ProblemView | undefined;
  /** The series of the last drop. Until it is applied, it follows a user who finds that it is for another repository. */
  droppedId: string | undefined;
  /** Ends the work in the background when the store is left. */
  leaving = new AbortController();
  private home: 'memory' | 'app' | 'repository' = 'memory';
  private readonly versions = new Map<string, SeriesVersion>();

  constructor(notify: (event: ServiceEvent) => void) {
    this.upkeep = new Upkeep(() => this.store, notify);
  }

  /** Takes its turn before the config is read, so that no mail goes into the store that it replaces. */
  start(reading: Promise<Config | undefined>): Promise<ProblemView[]> {
    return this.changingStore(async () => {
      const problems: ProblemView[] = [];
      const config = await reading;
      if (this.home === 'memory') await this.useAppStore(config ? ownAddresses(config) : [], problems);
      return problems;
    });
  }

  /** Mail that was opened with no repository moves in. A sample is thrown away, so it neither takes mail nor gives any. */
  moveTo(repository: Repository, left: Repository | undefined): Promise<ProblemView[]> {
    return this.changingStore(async () => {
      const problems: ProblemView[] = [];
      const me = ownAddresses(repository.config);
      const store = await this.opened(storeFolderOf(repository), me, problems, repository);
      const { droppedId } = this;
      this.droppedId = undefined;
      if (!store) {
        problems
          .at(-1)
          ?.hints.push(
            "Meanwhile your mail and comments go into the app's own store, and from there into the next repository that opens.",
          );
        if (this.home === 'repository') await this.useAppStore(me, problems);
        return problems;
      }
      const progress = this.upkeep.reporting('adding');
      try {
        if (this.home !== 'repository' && !isSample(repository.root)) {
          await moveAll(this.store, store, progress);
          moveOutbox(this.store, store);
        } else if (droppedId && ![repository, left].some((each) => each && isSample(each.root)))
          await copyMails(this.store, store, mailsOfTopics(this.store, topicsWith(this.store, [droppedId])));
        await mending(store, () => catchUp(store, this.upkeep.reporting('threading')));
      } catch (error) {
        problems.push(problemView(error));
      }
      this.upkeep.reportEnd();
      this.use(store, 'repository');
      return problems;
    });
  }

  noteConfig(config: Config): void {
    collecting([], () => noteWhoIAm(this.store, ownAddresses(config)));
  }

  /** Does `work` again if it finds the index damaged, after that has been made anew. */
  mending<T>(work: (store: Store) => T | Promise<T>): Promise<T> {
    const { store } = this;
    return mending(store, () => work(store));
  }

  /** Stores the mails of a stopped run. Gives the IDs under which they are shown. */
  adopt(letters: (Letter | undefined)[]): string[] {
    // The stop can be resolved without them.
    collecting([], () => new Adding(this.store).addNow(letters.filter((letter) => letter !== undefined)));
    return letters.map(
      (letter) => (letter && collecting([], () => shownId(this.store, letterId(letter)))) ?? '',
    );
  }

  mail(mailId: string): MailSummary {
    this.upkeep.giveWay();
    for (const { patches } of this.versions.values()) {
      const known = patches.find(({ mail }) => mail.id === mailId);
      if (known) return known.mail;
    }
    return readMail(this.store, mailId);
  }

  /** A version is known by the first mail that was sent for it. */
  layoutOf(versionId: string): VersionLayout {
    const id = shownId(this.store, versionId);
    const versions = findTopic(this.store, versionId)?.versions ?? [];
    const sent = (version: VersionLayout): boolean =>
      version.members.some((member) => member.id === id && !member.fromVersion);
    return versions.find(sent) ?? gone('version');
  }

  /** With `needed`, patches that are not among those may be left out. */
  version(versionId: string, needed?: string[]): SeriesVersion {
    this.upkeep.giveWay();
    const layout = this.layoutOf(versionId);
    const key = JSON.stringify(layout);
    if (needed && !this.versions.has(key)) {
      const members = layout.members.filter(({ id, number }) => number === 0 || needed.includes(id));
      return readVersion(this.store, { ...layout, members });
    }
    const version = this.versions.get(key) ?? readVersion(this.store, layout);
    this.versions.delete(key);
    this.versions.set(key, version);
    for (const old of [...this.versions.keys()].slice(0, -VERSIONS_KEPT)) this.versions.delete(old);
    return version;
  }

  seriesView(name: string): SeriesView | undefined {
    const topic = findTopic(this.store, name);
    if (!topic) return undefined;
    const versions = topic.versions.map(({ members, ...version }) => ({
      ...version,
      cover: members.find(({ number }) => number === 0),
      patches: members.filter(({ number }) => number > 0),
    }));
    const { id, archived, thread, pullId } = topic;
    const unread = unreadIn(this.store, topic.row);
    return {
      id,
      archived,
      versions,
      thread,
      pullId,
      unread,
      overtaken: overtakenAmong(this.store, topic, unread),
    };
  }

  close(): void {
    this.leaving.abort();
    this.upkeep.close();
    this.store.close();
  }

  /** Neither a drop nor a save runs beside it. */
  private changingStore<T>(change: () => Promise<T>): Promise<T> {
    return this.openings.inTurn(this.turns.inTurn(change))(undefined);
  }

  private async useAppStore(me: string[], problems: ProblemView[]): Promise<void> {
    const store = await this.opened(dataFolder(), me, problems);
    this.use(store ?? Store.inMemory(), store ? 'app' : 'memory');
    if (!store) this.unsavable = problems.at(-1);
  }

  private async opened(
    folder: string,
    me: string[],
    problems: ProblemView[],
    repository?: Repository,
  ): Promise<Store | undefined> {
    try {
      const { store, problems: unread } = await openStore(folder, me, repository?.share);
      problems.push(...unread.map(problemView));
      return store;
    } catch (error) {
      problems.push(problemView(error));
      return undefined;
    }
  }

  private use(store: Store, home: Queue['home']): void {
    this.upkeep.stop();
    this.leaving.abort();
    this.leaving = new AbortController();
    this.store.close();
    this.versions.clear();
    [this.store, this.home, this.unsavable] = [store, home, undefined];
  }
}
