import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as yieldToRequests } from 'node:timers/promises';
import type { MailSource, OpenedMail } from '../../../shared/api/queue';
import type { ProblemView } from '../../../shared/problem';
import { inNaturalOrder } from '../../engine/input/folders';
import { readLettersInPieces } from '../../engine/input/read';
import type { Letter } from '../../engine/mail/letter';
import { Problem } from '../../engine/problem';
import { type Addition, Adding } from '../../engine/store/adding';
import { shownId } from '../../engine/store/reading';
import { problemView } from '../common/problems';
import { isBundle, lettersOfBundle } from '../pull/bundles';
import { checkArrivals } from '../signatures/checking';
import type { Workspace } from '../workspace';

// A long mailbox shows its first rows at once. Later ones come ever more rarely, since regrouping costs time.
const FIRST_ROWS_MILLISECONDS = 150;
const PAUSE_GROWTH = 4;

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
  return {
    ...openedView(workspace, await addSources(workspace, inOrder, problems)),
    repositoryFolder,
    problems,
  };
}

/** `linked` is a mail whose series is shown, whatever else came with it. */
export function openedView(
  { queue }: Workspace,
  { seriesIds, discussionIds, ...added }: Addition,
  linked?: string,
): Omit<OpenedMail, 'problems'> {
  const [only, ...more] = seriesIds.length > 0 ? seriesIds : discussionIds;
  const shown = linked ?? (more.length === 0 ? only : undefined);
  const series = shown ? queue.seriesView(shown) : undefined;
  queue.droppedId = series?.id ?? queue.droppedId;
  const [first] = series?.versions ?? [];
  return {
    inbox: { series: series ? [series] : [] },
    seriesId: series?.id,
    mailId: first?.id ?? series?.thread[0]?.id,
    linkedId: linked && shownId(queue.store, linked),
    added: only ? added : undefined,
  };
}

/** A source that cannot be read is reported, and does not keep the others out. */
async function* readable(
  workspace: Workspace,
  source: MailSource,
  problems: ProblemView[],
): AsyncGenerator<{ letters: Letter[]; done: number; total: number }, void> {
  try {
    if (isBundle(source)) {
      yield { letters: await lettersOfBundle(workspace, source), done: 1, total: 1 };
      return;
    }
    const given =
      'path' in source ? source : { name: source.name, content: Buffer.from(source.base64, 'base64') };
    yield* readLettersInPieces(given, { literal: false, streams: true });
  } catch (error) {
    problems.push(problemView(error));
  }
}

/** What was added before a Cancel stays. */
async function addSources(
  workspace: Workspace,
  sources: MailSource[],
  problems: ProblemView[],
): Promise<Addition> {
  const { store, upkeep } = workspace.queue;
  const { signal } = (workspace.opening = new AbortController());
  const adding = new Adding(store, { isInteractive: true });
  const progress = upkeep.reporting('adding');
  let pause = FIRST_ROWS_MILLISECONDS;
  let nextRows = 0;
  upkeep.stop();
  upkeep.isAdding = true;
  try {
    for (const [index, source] of sources.entries()) {
      for await (const { letters, done, total } of readable(workspace, source, problems)) {
        await adding.add(letters);
        if (index + done / total === sources.length) break;
        progress(index + done / total, sources.length);
        if (performance.now() > nextRows) {
          await adding.regroup();
          workspace.notify({ kind: 'queue' });
          nextRows = performance.now() + (pause *= PAUSE_GROWTH);
        }
        await yieldToRequests();
        if (signal.aborted) throw new Problem('cancelled', 'cancelled');
      }
    }
    const addition = await adding.finish(upkeep.reporting('threading'));
    checkArrivals(workspace, adding.fresh);
    return addition;
  } finally {
    adding.close();
    upkeep.isAdding = false;
    upkeep.reportEnd();
  }
}
