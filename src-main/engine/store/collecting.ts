/** The review trailers that stored replies give to the commits of the checked-out branch. */
import type { CollectedTrailers } from '../../../shared/outbox';
import { shortId } from '../../../shared/words';
import { fromText, toText } from '../bytes';
import { upstreamName } from '../git/branches';
import { listRevisions } from '../git/log';
import { withObjectStore } from '../git/object-store';
import { type Head, branchName, readHead, resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { reword } from '../land/reword';
import { readCommitPrints } from '../landed/commits';
import { recode } from '../mail/charset';
import { trailerBlock } from '../mail/message';
import { parseCommit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import { type CommitPrint, type PatchPrint, commitClues } from '../queue/likeness';
import { type ReviewTrailer, addTrailers, trailerKey } from '../series/trailers';
import { LIST, listOf } from './database';
import { findTopic, readVersion, shownId } from './reading';
import type { Store } from './store';

const MOST_COMMITS = 300;

/** Only a patch that makes the very same change counts, since a reviewer has seen no other. */
function trailersFor(store: Store, commit: CommitPrint): ReviewTrailer[] {
  const near = store.db.all<{ id: string; print: string }>(
    `SELECT id, print FROM patches WHERE mail IN (SELECT mail FROM patch_clues WHERE key IN ${LIST}) ORDER BY time`,
    listOf(commitClues(commit)),
  );
  return near
    .filter(
      ({ print }) =>
        commit.changeKey !== '' && store.db.parse<PatchPrint>(print).changeKey === commit.changeKey,
    )
    .map(({ id }) => shownId(store, id) ?? id)
    .flatMap((id) =>
      (findTopic(store, id)?.versions ?? [])
        .filter(({ members }) => members.some((member) => member.id === id))
        .flatMap(
          (layout) => readVersion(store, layout).patches.find(({ mail }) => mail.id === id)?.trailers ?? [],
        ),
    );
}

async function dueOn(store: Store, repository: Repository, ids: ObjectId[]): Promise<CollectedTrailers[]> {
  const commits = await readCommitPrints(repository, ids);
  const due = await withObjectStore(repository, (objects) =>
    Promise.all(
      commits.map(async (commit) => {
        const seen = new Set(
          trailerBlock(parseCommit(await objects.read(commit.id)).message).map(trailerKey),
        );
        const trailers = trailersFor(store, commit)
          .filter(({ line }) => seen.size < seen.add(trailerKey(line)).size)
          .map(({ line, foreign, reply }) => ({
            line: toText(line),
            foreignSender: foreign ? toText(reply.sender.email) : undefined,
          }));
        return { commit: commit.id, subject: toText(commit.subject), trailers };
      }),
    ),
  );
  return due.filter(({ trailers }) => trailers.length > 0);
}

/** HEAD's first parents down to `base`, oldest first, and those of them that are upstream. */
async function ownLine(
  repository: Repository,
  head: Head,
  base?: string,
): Promise<{ line: ObjectId[]; published: ObjectId[]; upstream?: string }> {
  const upstream = await upstreamName(repository, branchName(head.ref));
  const downTo = async (name: string | undefined): Promise<ObjectId[]> => {
    const end = name && (await resolveCommit(repository, name));
    if (name && !end) throw new Problem('usage', `"${name}" names no commit`);
    const range = [head.commit ?? '', ...(end ? [`^${end}`] : [])];
    return head.commit
      ? listRevisions(repository.git, ['--first-parent', '--reverse', `--max-count=${MOST_COMMITS}`], range)
      : [];
  };
  const [line, local] = await Promise.all([downTo(base ?? upstream), downTo(upstream)]);
  // With nothing of its own, the branch's last commits tell whether the user has come too late.
  const looked = line.length > 0 ? line : (await downTo(undefined)).slice(-20);
  return { line: looked, published: looked.filter((id) => !local.includes(id)), upstream };
}

/** Oldest first. Throws if a commit that would change is upstream. */
export async function findTrailers(
  store: Store,
  repository: Repository,
  base?: string,
): Promise<CollectedTrailers[]> {
  const { line, published, upstream } = await ownLine(repository, await readHead(repository), base);
  const due = await dueOn(store, repository, line);
  const late = due.find(({ commit }) => published.includes(commit));
  if (!late) return due;
  throw new Problem(
    'state',
    `${shortId(late.commit)} "${late.subject}" is already upstream, in ${upstream}`,
    ['Commits that others may have are not rewritten.'],
  );
}

/** `chosen` are the lines for each commit. Gives the branch's new tip. */
export async function writeTrailers(
  repository: Repository,
  chosen: Record<ObjectId, string[]>,
): Promise<ObjectId> {
  const head = await readHead(repository);
  const { line, published } = await ownLine(repository, head);
  const changing = Object.keys(chosen).filter((id) => chosen[id]?.length);
  if (changing.length === 0 || changing.some((id) => !line.includes(id) || published.includes(id)))
    throw new Problem('moved', `${branchName(head.ref)} has changed since the trailers were listed`);
  return reword(
    repository,
    head,
    line.slice(line.findIndex((id) => changing.includes(id))),
    (id, message, encoding) =>
      addTrailers(
        message.replace(/\n*$/, chosen[id] ? '\n' : '$&'),
        (chosen[id] ?? []).map((text) => recode(fromText(text.replace(/[\r\n]+/g, ' ')), 'UTF-8', encoding)),
      ),
  );
}
