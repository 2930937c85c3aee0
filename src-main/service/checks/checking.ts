/** Runs the checks, unasked, for the series under review and for the Queue's rows that are on screen. */
import type { ChecksView } from '../../../shared/api/checks';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { Finding } from '../../../shared/checks';
import type { QueueRow } from '../../../shared/queue';
import { Checker } from '../../engine/checks/checker';
import type { Repository } from '../../engine/git/repository';
import { readPatchMail } from '../../engine/plan/patch-mail';
import { readMail } from '../../engine/store/reading';
import { checksOfSeries, saveFindings, storedFindings } from '../../engine/store/results';
import { problemView } from '../common/problems';
import { Backlog, type Job } from '../queue/backlog';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';

export class Checking {
  private readonly checkers = new WeakMap<Repository, Promise<Checker | undefined>>();
  private readonly backlog: Backlog;

  constructor(private readonly workspace: Workspace) {
    this.backlog = new Backlog(workspace);
  }

  async ofVersion(versionId: string): Promise<ChecksView> {
    const checker = await this.checker();
    const { queue } = this.workspace;
    const ids = queue.layoutOf(versionId).members.flatMap(({ id, number }) => (number > 0 ? id : []));
    const findings: ChecksView['findings'] = {};
    for (const id of ids) {
      const found = checker && storedFindings(queue.store, id, checker.stamp);
      if (found) findings[id] = found;
    }
    this.backlog.want(
      'review',
      checker
        ? this.jobsFor(
            checker,
            ids.filter((id) => !findings[id]),
          )
        : [],
    );
    return { isSetUp: checker !== undefined, findings };
  }

  async addTo(rows: QueueRow[]): Promise<void> {
    const checker = await this.checker().catch(() => undefined);
    if (!checker) return this.backlog.want('rows', []);
    const waiting: string[] = [];
    for (const row of rows) {
      const { tally, unchecked } = checksOfSeries(this.workspace.queue.store, row.id, checker.stamp);
      const isActive = ['open', 'waiting', 'partial'].includes(row.state);
      if (isActive) waiting.push(...unchecked);
      if (row.total > row.missing.length)
        row.checks = unchecked.length === 0 ? tally : isActive ? 'pending' : undefined;
    }
    this.backlog.want('rows', this.jobsFor(checker, waiting));
  }

  private checker(): Promise<Checker | undefined> {
    const { repository } = this.workspace;
    if (!repository) return Promise.resolve(undefined);
    const checker = this.checkers.get(repository) ?? Checker.open(repository);
    this.checkers.set(repository, checker);
    return checker;
  }

  private jobsFor(checker: Checker, mailIds: string[]): [string, Job][] {
    const [repository, { store }] = [this.workspace.requireRepository(), this.workspace.queue];
    const check = async (id: string, signal: AbortSignal): Promise<void> => {
      // The user may have taken the command away since.
      if ((await this.checker())?.stamp !== checker.stamp) return;
      const mail = readPatchMail(
        readMail(store, id).letter,
        amOptionsFor(DEFAULT_APPLY_SETTINGS, repository),
        repository,
      );
      const findings = await checker.check(mail, signal).catch((error: unknown): Finding[] => {
        const { message, hints } = problemView(error);
        return [
          {
            tool: 'patchdesk',
            status: 'fail',
            summary: 'could not run the checks',
            details: [message, ...hints].join('\n'),
          },
        ];
      });
      if (!signal.aborted) store.db.lightly(() => saveFindings(store, id, checker.stamp, findings));
    };
    return mailIds.map((id) => [`${checker.stamp} ${id}`, (signal) => check(id, signal)]);
  }
}
