/** Reads commits as the prints that patches are compared with. */
import type { ByteString } from '../bytes';
import { diffCommits } from '../git/diffs';
import { describeCommits, listRevisions } from '../git/log';
import type { Repository } from '../git/repository';
import type { Git } from '../git/runner';
import type { ObjectId } from '../objects/object';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import { fileLinesIn, printOf } from '../queue/diff-print';
import { type CommitPrint, linksIn } from '../queue/likeness';

export interface CommitText {
  id: ObjectId;
  author: Person;
  authorTime: number;
  time: number;
  isByAuthor: boolean;
  message: ByteString;
  diff: ByteString;
}

/** So many diffs are in memory at once. */
export const COMMITS_AT_A_TIME = 200;
/** History is read from a little before the oldest mail, since clocks differ and authors commit before they send. */
export const LOOK_BACK_SECONDS = 2 * 86_400;

const MOST_FILES = 3000;
const DIFF_FLAGS = [
  '-p',
  '-M',
  '-U3',
  '--no-ext-diff',
  '--no-textconv',
  '--src-prefix=a/',
  '--dst-prefix=b/',
];

/** `revisions` may hold `^id` to leave out what that reaches, and `--` before paths. */
export async function commitsSince(
  { git }: Repository,
  revisions: string[],
  since: number,
  flags: string[] = [],
): Promise<ObjectId[]> {
  if (!revisions.some((revision) => /^[0-9a-f]{40,64}$/.test(revision))) return [];
  const literal = git.offline.with({ GIT_LITERAL_PATHSPECS: '1' });
  return listRevisions(
    literal,
    ['--no-merges', `--max-age=${Math.max(Math.floor(since), 1)}`, ...flags],
    revisions,
  );
}

/** An import, or the first commit of a shallow clone, has a whole tree for its diff. It is known by its headers. */
async function diffsOfOrdinary(git: Git, ids: ObjectId[]): Promise<Map<ObjectId, ByteString>> {
  const names = await diffCommits(git, ids, ['--name-only', '--no-renames']);
  const ordinary = ids.filter((_, index) => (names[index] ?? '').split('\n').length <= MOST_FILES);
  const diffs = await diffCommits(git, ordinary, DIFF_FLAGS);
  return new Map(ordinary.map((id, index) => [id, diffs[index] ?? '']));
}

export async function readCommitTexts({ git, config }: Repository, ids: ObjectId[]): Promise<CommitText[]> {
  const offline = git.offline.configured({ 'core.quotePath': 'true' });
  const [records, diffs] = await Promise.all([
    describeCommits(offline, ids, [
      '--encoding=UTF-8',
      '--no-mailmap',
      '--format=%an%n%ae%n%at%n%ct%n%ce%n%B',
    ]),
    diffsOfOrdinary(offline, ids).catch((error: unknown) => {
      // A partial clone lacks old files, and nothing is fetched unasked. Its commits are known by their headers.
      if (config.isPartialClone && error instanceof Problem) return new Map<ObjectId, ByteString>();
      throw error;
    }),
  ]);
  return ids.map((id, index) => {
    const [name = '', email = '', authored, committed, committer, ...lines] = (records[index] ?? '').split(
      '\n',
    );
    const diff = diffs.get(id) ?? '';
    return {
      id,
      author: { name, email },
      authorTime: Number(authored),
      time: Number(committed),
      isByAuthor: committer === email,
      message: lines.join('\n'),
      diff,
    };
  });
}

export async function readCommitPrints(repository: Repository, ids: ObjectId[]): Promise<CommitPrint[]> {
  return (await readCommitTexts(repository, ids)).map(({ message, diff, ...commit }) => ({
    ...commit,
    ...printOf(fileLinesIn(diff)),
    subject: message.split('\n\n', 1).join('').replaceAll('\n', ' '),
    links: linksIn(message),
    reverts: Array.from(
      message.matchAll(/^This reverts commit\s+([0-9a-f]{7,64})/gm),
      ([, name = '']) => name,
    ),
  }));
}
