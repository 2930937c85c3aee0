/** What became of the earlier comments, for the Queue's rows that are on screen. */
import { type CommentTally, tallyOf } from '../../../shared/past';
import type { QueueRow } from '../../../shared/queue';
import { earlierComments } from '../../engine/review/versions/carry';
import { commentsStamp } from '../../engine/store/facts';
import { findTopic } from '../../engine/store/reading';
import { Backlog, type Job } from '../queue/backlog';
import type { Workspace } from '../workspace';
import { Lineages } from './lineages';

const MOST_KEPT = 1000;

export class Tallies {
  private readonly known = new Map<string, { stamp: string; tally?: CommentTally }>();
  private readonly backlog: Backlog;

  constructor(private readonly workspace: Workspace) {
    this.backlog = new Backlog(workspace);
  }

  /** A row whose tally is out of date keeps the old one until the new one is there. */
  addTo(rows: QueueRow[]): void {
    const jobs: [string, Job][] = [];
    for (const row of rows.filter(({ version, state }) => version > 1 && state !== 'landed')) {
      const [known, stamp] = [this.known.get(row.id), commentsStamp(this.workspace.queue.store, row.id)];
      row.earlier = known?.tally;
      if (known?.stamp !== stamp) jobs.push([`${row.id} ${stamp}`, () => this.count(row.id, stamp)]);
    }
    this.backlog.want('rows', jobs);
  }

  private async count(seriesId: string, stamp: string): Promise<void> {
    const { known, workspace } = this;
    const versions = findTopic(workspace.queue.store, seriesId)?.versions ?? [];
    known.delete(seriesId);
    known.set(seriesId, { stamp });
    for (const old of [...known.keys()].slice(0, -MOST_KEPT)) known.delete(old);
    if (versions.length < 2) return;
    const { lineage, drafts } = await new Lineages(workspace).of(versions.at(-1)?.id ?? '');
    known.set(seriesId, { stamp, tally: tallyOf(earlierComments(lineage, drafts, []), drafts) });
  }
}
