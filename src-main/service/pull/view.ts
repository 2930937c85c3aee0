import type { CommitDetail, FetchedPull, MergeForecast, PullView } from '../../../shared/api/pull';
import type { Target } from '../../../shared/choice';
import { firstLine, toText, trim } from '../../engine/bytes';
import { PLAIN_LOG } from '../../engine/git/log';
import { withObjectStore } from '../../engine/git/object-store';
import { type Head, readHead, resolveCommit, treeOf } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { WorkTreeGuard } from '../../engine/land/guard';
import { bundleName, isBundled } from '../../engine/merge/bundle';
import { pullRef, whyNotFetchable } from '../../engine/merge/fetching';
import { isAncestor, planMerge } from '../../engine/merge/forecast';
import { type Tag, readTag, verifyTag } from '../../engine/merge/tag';
import { formatPerson, parseCommit } from '../../engine/objects/commit';
import { Problem } from '../../engine/problem';
import { type PullRequest, pullRequestIn, wordsAboveRequest } from '../../engine/series/pull-request';
import type { MailSummary } from '../../engine/series/summary';
import { treeDiffViews } from '../common/diff/tree-diff';
import { problemView } from '../common/problems';
import { targetHead } from '../review/series-plan';
import type { Workspace } from '../workspace';

const MOST_LISTED = 2000;

export function requestOf({ queue }: Workspace, mailId: string): { mail: MailSummary; request: PullRequest } {
  const mail = queue.mail(mailId);
  const request = pullRequestIn(mail.text);
  if (!request) throw new Problem('input', 'that mail names no repository to pull from');
  return { mail, request };
}

/** What is merged is the commit that the mail names, also where its branch has moved on since. A tag speaks only for its own. */
export async function pulledIn(
  repository: Repository,
  request: PullRequest,
): Promise<{ tip: string; commit: string; tag?: Tag } | undefined> {
  const tip = await resolveCommit(repository, pullRef(request));
  if (!tip) return undefined;
  const commit = request.commit && (await isAncestor(repository, request.commit, tip)) ? request.commit : tip;
  return { tip, commit, tag: commit === tip ? await readTag(repository, pullRef(request)) : undefined };
}

async function forecastOf(repository: Repository, head: Head, commit: string): Promise<MergeForecast> {
  const checkedOut = await readHead(repository);
  return withObjectStore(repository, async (store): Promise<MergeForecast> => {
    const { kind, stages, changes } = await planMerge(store, head, commit);
    const obstacle = repository.hasWorkTree
      ? await new WorkTreeGuard(store, checkedOut.tree).obstacleTo(changes)
      : undefined;
    return {
      kind,
      conflicts: [...new Set(stages.map(({ path }) => toText(path)))],
      problem: obstacle && problemView(obstacle),
    };
  }).catch((error: unknown): MergeForecast => ({
    kind: 'failed',
    conflicts: [],
    problem: problemView(error),
  }));
}

function messageFor(mail: MailSummary, request: PullRequest, tag: Tag | undefined): string {
  const name = request.ref.replace(/^(refs\/)?(heads|tags)\//, '');
  const what = tag ? `tag '${tag.name}' of ` : name === 'HEAD' ? '' : `branch '${name}' of `;
  if (isBundled(request)) return `Merge ${what}${bundleName(request)}\n\n${tag?.message ?? ''}`.trim();
  const words = tag?.message || toText(trim(wordsAboveRequest(mail.text)));
  return `Merge ${what}${request.url.replace(/\.git\/?$/, '')}\n\nPull "${toText(mail.title)}" from ${toText(mail.sender.name)}${words ? `:\n\n${words}` : '.'}`;
}

/** Those that the branch lacks; or once it has them, those that its merge brought. */
async function rangeOf(
  { git }: Repository,
  { commit: ours }: Head,
  commit: string,
  isMerged: boolean,
): Promise<string[]> {
  if (!ours || !isMerged) return ours ? [commit, `^${ours}`] : [commit];
  const descendants = new Set(
    (await git.line(['rev-list', '--ancestry-path', `${commit}..${ours}`])).split('\n'),
  );
  const chain = (await git.line(['rev-list', '--first-parent', `${commit}..${ours}`])).split('\n');
  const merge = chain.findLast((id) => id && descendants.has(id));
  const before = merge && (await git.optionalLine(['rev-parse', `${merge}^`]));
  return before && before !== commit ? [commit, `^${before}`] : [`${commit}^!`];
}

async function fetchedView(
  repository: Repository,
  mail: MailSummary,
  request: PullRequest,
  target: Target | undefined,
): Promise<FetchedPull | undefined> {
  const [pulled, head] = await Promise.all([pulledIn(repository, request), targetHead(repository, target)]);
  if (!pulled) return undefined;
  const { tip, commit, tag } = pulled;
  const forecast = await forecastOf(repository, head, commit);
  const range = await rangeOf(repository, head, commit, forecast.kind === 'merged-already');
  const [log, total, verdict] = await Promise.all([
    repository.git.line([
      ...PLAIN_LOG,
      '--topo-order',
      `--max-count=${MOST_LISTED}`,
      '--format=%H %P%n%s',
      ...range,
      '--',
    ]),
    repository.git.line(['rev-list', '--count', ...range, '--']),
    tag?.signed ? verifyTag(repository, pullRef(request)) : ({ verdict: 'none' } as const),
  ]);
  const commits = log
    .split('\0')
    .slice(0, -1)
    .reverse()
    .map((record) => {
      const [ids = '', subject = ''] = record.split('\n');
      const [id = '', ...parents] = ids.trim().split(' ');
      return { id, subject, isMerge: parents.length > 1 };
    });
  return {
    tip,
    commit,
    tag: tag && { ...verdict, name: tag.name },
    commits,
    total: Number(total),
    forecast,
    message: messageFor(mail, request, tag),
  };
}

export async function pullView(
  workspace: Workspace,
  mailId: string,
  target: Target | undefined,
): Promise<PullView> {
  const { mail, request } = requestOf(workspace, mailId);
  const isBundle = isBundled(request);
  const refusal = isBundle
    ? new Problem('state', 'the commits of this bundle are not in this repository', [
        'Open the bundle again.',
      ])
    : whyNotFetchable(request);
  return {
    ...{
      url: isBundle ? bundleName(request) : request.url,
      ref: request.ref,
      isBundle,
      named: request.commit,
    },
    refusal: refusal && problemView(refusal),
    fetched: workspace.repository && (await fetchedView(workspace.repository, mail, request, target)),
  };
}

/** A merge is shown against its first parent. */
export async function commitDetail(workspace: Workspace, id: string): Promise<CommitDetail> {
  const repository = workspace.requireRepository();
  const { tree, parents, author, message } = parseCommit(
    await withObjectStore(repository, (store) => store.read(id)),
  );
  const subject = firstLine(message);
  return {
    ...{ id, subject: toText(subject), body: toText(trim(message.slice(subject.length))) },
    ...{ author: toText(formatPerson(author)), time: author.time.seconds, isMerge: parents.length > 1 },
    files: await treeDiffViews(workspace.contents, repository, {
      from: await treeOf(repository, parents[0]),
      to: tree,
    }),
  };
}
