/** How each series' newest version would fare on HEAD, kept until a watched ref or the config changes. */
import { type Outlook, VERDICTS } from '../../../shared/queue';
import { treeOf } from '../git/refs';
import type { Repository } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { type AmOptions, configuredAmOptions } from '../plan/options';
import { readPatchMail } from '../plan/patch-mail';
import { Planner, type Step, forecastOf } from '../plan/planner';
import { checkFile } from '../review/checks';
import { findTopic, readMail, storedLandings } from './reading';
import type { Store } from './store';

const STAMPS_KEPT = 4;

function outlookOf(steps: Step[]): Outlook {
  const forecasts = steps.map(forecastOf);
  const countOf = (verdict: Outlook['verdict']): number =>
    forecasts.filter((forecast) => forecast === verdict).length;
  // A conflict says more than the failures that follow from it.
  const verdict = (['conflict', 'failed', 'repaired', 'merged', 'clean'] as const).find(countOf) ?? 'applied';
  const findings = steps.flatMap(({ whole }) =>
    whole.mail.files.flatMap((file) => checkFile(file, whole.whitespace)),
  );
  return { verdict, count: countOf(verdict), findings: findings.length };
}

export class Forecaster {
  private readonly options: AmOptions;
  private readonly planner: Planner;
  private tree: Promise<ObjectId> | undefined;

  constructor(
    private readonly store: Store,
    private readonly repository: Repository,
    private readonly head: ObjectId | undefined,
    readonly stamp: string,
  ) {
    this.options = {
      ...configuredAmOptions(repository),
      threeWay: repository.config.boolean('am.threeWay') ?? true,
    };
    this.planner = new Planner(repository, this.options);
  }

  /** Patches that have landed are left out, as in the review. */
  async foresee(topicId: string, signal?: AbortSignal): Promise<void> {
    const { store, repository, planner, options, stamp } = this;
    const { db } = store;
    const topic = findTopic(store, topicId);
    if (!topic) return;
    const key = db.value<string>('SELECT patches FROM topics WHERE row = ?', topic.row) ?? '';
    const landed = storedLandings(store, topic.row);
    const mails = (topic.versions.at(-1)?.members ?? [])
      .filter(({ id, number }) => number > 0 && !landed.has(id))
      .map(({ id }) => readPatchMail(readMail(store, id).letter, options, repository));
    const steps = await planner.planAll(await (this.tree ??= treeOf(repository, this.head)), mails, {
      signal,
    });
    planner.store.forgetUnwritten();
    const { verdict, count, findings } = outlookOf(steps);
    db.write(() => {
      const stamps = db.parse<string[]>(store.progress('stamps') ?? '[]');
      if (!stamps.includes(stamp)) {
        for (const old of stamps.slice(STAMPS_KEPT - 1)) db.run('DELETE FROM forecasts WHERE stamp = ?', old);
        store.noteProgress('stamps', JSON.stringify([stamp, ...stamps].slice(0, STAMPS_KEPT)));
      }
      db.run(
        'INSERT OR REPLACE INTO forecasts VALUES (?, ?, ?, ?, ?)',
        stamp,
        key,
        VERDICTS.indexOf(verdict),
        count,
        findings,
      );
    });
  }

  close(): void {
    this.planner.close();
  }
}
