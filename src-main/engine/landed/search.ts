/** Finds the commits of a few patches with no store, by reading only the history that touches their files. */
import type { Landing } from '../../../shared/queue';
import { isAscii, toText } from '../bytes';
import type { Repository } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { type Claim, type Revert, groupBy, settleLandings } from '../queue/landings';
import { type PatchPrint, commitClues, matchOf, patchClues } from '../queue/likeness';
import { COMMITS_AT_A_TIME, LOOK_BACK_SECONDS, commitsSince, readCommitPrints } from './commits';

export interface SoughtPatch {
  mailId: string;
  print: PatchPrint;
  /** The commits that we remember making from it, with their times. */
  records?: Map<ObjectId, number>;
}

// With more than these, git takes longer to pick the commits than we do to read them all.
const MOST_PATHS = 300;
const MOST_MESSAGE_IDS = 100;
// Each round starts five processes, which is slow for one that holds a whole archive.
const COMMITS_PER_ROUND = 5 * COMMITS_AT_A_TIME;

const isPlainPath = (path: string): boolean => !/(^|\/)(\.\.?)?(\/|$)|[\0\\:]/.test(path);

async function candidates(
  repository: Repository,
  tips: ObjectId[],
  patches: SoughtPatch[],
): Promise<ObjectId[]> {
  const times = patches.flatMap(({ print, records }) => [print.time, ...(records?.values() ?? [])]);
  const since = times.reduce((least, time) => Math.min(least, time)) - LOOK_BACK_SECONDS;
  const paths = [...new Set(patches.flatMap(({ print }) => print.paths))].filter(isPlainPath);
  const messageIds = patches
    .flatMap(({ print }) => print.messageId ?? [])
    .filter((id) => isAscii(id) && /^[!-~]{1,200}$/.test(id));
  if (
    paths.length > MOST_PATHS ||
    messageIds.length > MOST_MESSAGE_IDS ||
    patches.some(({ records }) => records?.size)
  )
    return commitsSince(repository, tips, since);
  // An archive's address may spell the "@" otherwise, so what stands before it is looked for.
  const words = [
    ...messageIds.map((id) => id.split('@')[0] || id),
    ...patches.map(({ print }) => toText(print.subject).slice(0, 60)),
  ];
  const greps = words
    .filter((word) => word && !/[\0\n]/.test(word))
    .slice(0, 2 * MOST_MESSAGE_IDS)
    .map((word) => `--grep=${word}`);
  const found = await Promise.all([
    paths.length > 0 && !repository.config.isPartialClone
      ? commitsSince(repository, [...tips, '--', ...paths.map((path) => toText(path))], since, [
          '--full-history',
        ])
      : [],
    greps.length > 0 ? commitsSince(repository, tips, since, ['--fixed-strings', ...greps]) : [],
  ]);
  return [...new Set(found.flat())];
}

export async function searchLandings(
  repository: Repository,
  tips: ObjectId[],
  patches: SoughtPatch[],
): Promise<Map<string, Landing>> {
  if (patches.length === 0) return new Map();
  const byClue = groupBy(
    patches.flatMap((patch) => patchClues(patch.print).map((clue) => ({ clue, patch }))),
    ({ clue }) => clue,
  );
  const recorded = patches.filter(({ records }) => records?.size);
  const ids = await candidates(repository, tips, patches);
  const [claims, reverts] = [[] as Claim[], [] as Revert[]];
  for (let start = 0; start < ids.length; start += COMMITS_PER_ROUND) {
    for (const commit of await readCommitPrints(repository, ids.slice(start, start + COMMITS_PER_ROUND))) {
      if (commit.reverts.length > 0) reverts.push(commit);
      const near = commitClues(commit).flatMap((clue) => byClue.get(clue)?.map(({ patch }) => patch) ?? []);
      for (const { mailId, print, records } of new Set([...near, ...recorded])) {
        const match = records?.has(commit.id)
          ? ({ evidence: 'record', score: 0 } as const)
          : matchOf(print, commit);
        if (match) claims.push({ ...match, mailId, patch: print, commit });
      }
    }
  }
  return settleLandings(claims, reverts);
}
