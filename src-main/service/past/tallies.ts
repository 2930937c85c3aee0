/** What became of the earlier comments, for the Queue's rows that are on screen. */
import { type CommentTally, type EarlierComment, tallyOf } from '../../../shared/past';
import type { QueueRow } from '../../../shared/queue';
import { eachEarlierComment } from '../../engine/review/versions/carry';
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
      if (known?.stamp !== stamp)
        jobs.push([`${row.id} ${stamp}`, (signal) => this.count(row.id, stamp, signal)]);
    }
    this.backlog.want('rows', jobs);
  }

  private async count(seriesId: string, stamp: string, signal: AbortSignal): Promise<void> {
    const { known } = this;
    let tally: CommentTally | undefined;
    try {
      tally = await this.tallyIn(seriesId, this.workspace.queue.upkeep.pausing(signal));
    } finally {
      // One that fails is not tried again until the series changes.
      known.delete(seriesId);
      if (!signal.aborted) known.set(seriesId, { stamp, tally });
      for (const old of [...known.keys()].slice(0, -MOST_KEPT)) known.delete(old);
    }
  }

  /** A long series takes most of a second, on the thread that answers the list. */
  private async tallyIn(seriesId: string, pause: () => Promise<void>): Promise<CommentTally | undefined> {
    const { workspace } = this;
    const versions = findTopic(workspace.queue.store, seriesId)?.versions ?? [];
    if (versions.length < 2) return undefined;
    const { lineage, drafts } = await new Lineages(workspace, pause).of(versions.at(-1)?.id ?? '');
    const comments: EarlierComment[] = [];
    for (const comment of eachEarlierComment(lineage, drafts, [])) {
      comments.push(comment);
      await pause();
    }
    return tallyOf(comments, drafts);
  }
}
