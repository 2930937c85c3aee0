import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { MailSource } from '../../shared/api';
import type { OpenedMail } from '../../shared/inbox';
import type { ProblemView } from '../../shared/problem';
import { inNaturalOrder } from '../engine/input/folders';
import { readLetters } from '../engine/input/read';
import { mailsOf, seriesIdOf } from './inbox';
import { collecting } from './problems';
import type { Workspace } from './workspace';

const nameOf = (source: MailSource): string => ('path' in source ? source.path : source.name);

/** A source that cannot be read is reported, and does not keep the others out. */
export function openMail(workspace: Workspace, sources: MailSource[]): OpenedMail {
  const { inbox, reviews } = workspace;
  const problems: ProblemView[] = [];
  const repositoryFolder = sources
    .map(nameOf)
    .find((path, index) => 'path' in (sources[index] ?? {}) && existsSync(join(path, '.git')));
  // A drop lists its files in no set order.
  const order = inNaturalOrder(sources.map(nameOf));
  const letters = sources
    .filter((source) => nameOf(source) !== repositoryFolder)
    .sort((first, second) => order.indexOf(nameOf(first)) - order.indexOf(nameOf(second)))
    .map((source) =>
      'path' in source ? source : { name: source.name, content: Buffer.from(source.base64, 'base64') },
    )
    .flatMap((source) => collecting(problems, () => readLetters(source, { literal: false })) ?? []);

  const ids = new Set(inbox.add(letters));
  const touched = inbox.allSeries.filter((versions) => mailsOf(versions).some(({ id }) => ids.has(id)));
  for (const versions of touched) {
    for (const { id } of mailsOf(versions)) inbox.archived.delete(id);
    if (reviews.has(versions)) collecting(problems, () => reviews.save(versions, inbox));
  }
  const seriesId = touched[0] && seriesIdOf(touched[0]);
  workspace.openMailId = seriesId ?? workspace.openMailId;
  return { inbox: inbox.view(), seriesId, mailId: [...ids][0], repositoryFolder, problems };
}
