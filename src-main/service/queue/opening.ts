import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as yieldToRequests } from 'node:timers/promises';
import type { MailSource, OpenedMail } from '../../../shared/api/queue';
import type { ProblemView } from '../../../shared/problem';
import { inNaturalOrder } from '../../engine/input/folders';
import { readLettersInPieces } from '../../engine/input/read';
import { Problem } from '../../engine/problem';
import { groupMails } from '../../engine/series/group';
import type { MailSummary } from '../../engine/series/summary';
import { collecting, problemView } from '../common/problems';
import type { Workspace } from '../workspace';
import { queueView, mailsOf, seriesIdOf } from './queue';

// Less than this is read before a user could look at a preview of it.
const PREVIEWED_FROM_BYTES = 8 * 2 ** 20;

const nameOf = (source: MailSource): string => ('path' in source ? source.path : source.name);

export async function openMail(workspace: Workspace, sources: MailSource[]): Promise<OpenedMail> {
  const problems: ProblemView[] = [];
  const repositoryFolder = sources
    .filter((source) => 'path' in source)
    .find(({ path }) => existsSync(join(path, '.git')))?.path;
  // A drop lists its files in no set order.
  const ranks = new Map(inNaturalOrder(sources.map(nameOf)).map((name, rank) => [name, rank]));
  const inOrder = sources
    .filter((source) => nameOf(source) !== repositoryFolder)
    .sort((first, second) => (ranks.get(nameOf(first)) ?? 0) - (ranks.get(nameOf(second)) ?? 0));
  const mails = await readSources(workspace, inOrder, problems);

  const { queue, reviews } = workspace;
  const ids = new Set(queue.addSummaries(mails));
  const touched = queue.allSeries.filter((versions) => mailsOf(versions).some(({ id }) => ids.has(id)));
  for (const versions of touched) {
    for (const { id } of mailsOf(versions)) queue.archived.delete(id);
    if (reviews.has(versions)) collecting(problems, () => reviews.save(versions, queue));
  }
  const seriesId = touched[0] && seriesIdOf(touched[0]);
  workspace.openMailId = seriesId ?? workspace.openMailId;
  return { inbox: queue.view(), seriesId, mailId: [...ids][0], repositoryFolder, problems };
}

/** A source that cannot be read is reported, and does not keep the others out. */
async function readSources(
  workspace: Workspace,
  sources: MailSource[],
  problems: ProblemView[],
): Promise<MailSummary[]> {
  const summarise = workspace.queue.newBatch();
  const { signal } = (workspace.opening = new AbortController());
  const mails: MailSummary[][] = [];
  for (const source of sources) {
    try {
      const given =
        'path' in source ? source : { name: source.name, content: Buffer.from(source.base64, 'base64') };
      for (const { letters, done, total } of readLettersInPieces(given, { literal: false })) {
        mails.push(letters.map(summarise));
        if (total < PREVIEWED_FROM_BYTES) continue;
        const preview = mails.length === 1 ? queueView(groupMails(mails.flat()), new Set()) : undefined;
        workspace.notify({ kind: 'reading', fraction: done / total, preview });
        await yieldToRequests();
        if (signal.aborted) break;
      }
    } catch (error) {
      problems.push(problemView(error));
    }
    if (signal.aborted) throw new Problem('cancelled', 'cancelled');
  }
  return mails.flat();
}
