/** What a new version of a series takes from those that were sent: their change-id, links to them, and their comments. */
import { randomBytes } from 'node:crypto';
import type { LastComments } from '../../../shared/api/outbox';
import { toText, trim } from '../../engine/bytes';
import { branchName, readHead } from '../../engine/git/refs';
import { remarksIn } from '../../engine/review/quotes';
import { type SeriesVersion, membersOf } from '../../engine/series/group';
import { linkTrailer } from '../../engine/series/trailers';
import { hasFact } from '../../engine/store/facts';
import { sentBefore } from '../../engine/store/lineage';
import type { Lineage } from '../export/prepare';
import type { Workspace } from '../workspace';

const DEFAULT_LINK_MASK = 'https://lore.kernel.org/r/%s';

export const doneFact = (line: number): string => `done:${line}`;

export async function earlierVersions(
  workspace: Workspace,
  commits: string[],
  version: number,
): Promise<SeriesVersion[]> {
  const repository = workspace.requireRepository();
  const { ref } = await readHead(repository);
  return workspace.queue.mending((store) => sentBefore(store, repository, ref, commits, version));
}

export function newChangeId(ref: string): string {
  const name = branchName(ref)
    .replace(/[^A-Za-z0-9]+/g, '-')
    .replace(/^-|-$/g, '')
    .toLowerCase();
  return [new Date().toISOString().slice(0, 10).replaceAll('-', ''), name, randomBytes(6).toString('hex')]
    .filter(Boolean)
    .join('-');
}

export function lineageOf(workspace: Workspace, earlier: SeriesVersion[]): Lineage {
  const mask = workspace.requireRepository().config.string('b4.linkmask') ?? DEFAULT_LINK_MASK;
  const firsts = earlier
    .flatMap((each) =>
      membersOf(each)
        .filter(({ fromVersion }) => !fromVersion)
        .slice(0, 1)
        .map(({ mail }) => ({ version: each.version, mail })),
    )
    .reverse();
  return {
    changeId: firsts.flatMap(
      ({ mail }) => /^change-id: ([\w.-]+)\r?$/m.exec(mail.letter.raw.replaceAll('=\n', ''))?.[1] ?? [],
    )[0],
    links: firsts.flatMap(({ version, mail }) =>
      linkTrailer('', mail).map(
        (line) => `Link to v${version}: ${mask.replace('%s', () => line.slice('Link: '.length))}`,
      ),
    ),
  };
}

export async function lastComments(
  workspace: Workspace,
  commits: string[],
  version: number,
): Promise<LastComments | null> {
  const last = (await earlierVersions(workspace, commits, version)).at(-1);
  const { store } = workspace.queue;
  if (!last) return null;
  const comments = membersOf(last).flatMap(({ number, mail, replies }) =>
    replies
      .filter(({ sender }) => !store.me.includes(toText(sender.email).toLowerCase()))
      .flatMap(({ id, sender, text }) =>
        remarksIn(toText(trim(text))).map((remark) => ({
          ...{
            ...remark,
            mailId: id,
            sender: toText(sender.name),
            patchId: mail.id,
            patch: `${number}/${last.total}`,
          },
          isDone: hasFact(store, id, doneFact(remark.line)),
        })),
      ),
  );
  return { version: last.version, comments };
}
