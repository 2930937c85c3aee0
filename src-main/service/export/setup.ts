import { resolve } from 'node:path';
import type { CommitDetail, ExportSetup } from '../../../shared/api/export';
import { COVER_PLACEHOLDERS, type HistoryCommit } from '../../../shared/export';
import type { ProblemView } from '../../../shared/problem';
import { toText } from '../../engine/bytes';
import { readCommitAs, splitMessage } from '../../engine/export/commit-text';
import { describedCover } from '../../engine/export/cover-letter';
import { configuredFormatOptions } from '../../engine/export/options';
import { upstreamName } from '../../engine/git/branches';
import { readHistory } from '../../engine/git/history';
import { readCommitter } from '../../engine/git/identity';
import { withObjectStore } from '../../engine/git/object-store';
import { branchName, readHead, resolveCommit, treeOf } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { formatPerson } from '../../engine/objects/commit';
import { Problem } from '../../engine/problem';
import { treeDiffViews } from '../common/diff/tree-diff';
import { collecting } from '../common/problems';
import type { Workspace } from '../workspace';
import { configuredForm } from './form';
import { recall } from './memory';

const PAGE = 200;
// More than this is not a series but a wrong base.
const MOST_PRETICKED = 200;

export async function historyPage(
  repository: Repository,
  query: string,
  skip: number,
): Promise<{ commits: HistoryCommit[]; more: boolean }> {
  const commits = await readHistory(repository, query.trim(), skip, PAGE + 1);
  return { commits: commits.slice(0, PAGE), more: commits.length > PAGE };
}

export async function commitDetail(workspace: Workspace, id: string): Promise<CommitDetail> {
  const repository = workspace.requireRepository();
  const [[row], commit] = await Promise.all([
    readHistory(repository, id, 0, 1),
    withObjectStore(repository, (store) => readCommitAs(store, id, 'UTF-8')),
  ]);
  if (!row) throw new Problem('state', `the commit ${id} is gone`);
  const files = await treeDiffViews(workspace.contents, repository, {
    from: await treeOf(repository, commit.parents[0]),
    to: commit.tree,
  });
  return { ...row, body: toText(splitMessage(commit.message).body).trimEnd(), files };
}

/** The commits that `base` lacks, merges included, so that the check can explain those. */
export async function commitsBeyond(repository: Repository, base: string): Promise<HistoryCommit[]> {
  const commit = base === '' ? undefined : await resolveCommit(repository, base);
  const commits = commit ? await readHistory(repository, `${commit}..HEAD`, 0, MOST_PRETICKED + 1) : [];
  return commits.length > MOST_PRETICKED ? [] : commits;
}

export async function exportSetup(repository: Repository): Promise<ExportSetup> {
  const { ref } = await readHead(repository);
  const branch = branchName(ref);
  const problems: ProblemView[] = [];
  const memory = collecting(problems, () => recall(repository, ref));
  const [upstream = '', me] = await Promise.all([
    upstreamName(repository, branch),
    readCommitter(repository).then(formatPerson, () => ''),
  ]);

  const { title, body } = describedCover(
    repository,
    branch,
    configuredFormatOptions(repository, repository.root),
  );
  const cover = {
    subject: toText(title).replace(COVER_PLACEHOLDERS.subject, ''),
    body: toText(body).replace(COVER_PLACEHOLDERS.body, ''),
  };
  const form = memory?.form ?? configuredForm(repository, upstream, cover, toText(me));
  const offered = await commitsBeyond(repository, form.base);
  return {
    form,
    ticked: offered.filter(({ subject }) => !memory?.leftOut.includes(subject)).map(({ id }) => id),
    sentVersions: memory?.sent.map(({ version }) => version) ?? [],
    folder: resolve(repository.root, repository.config.string('format.outputDirectory') ?? 'outgoing'),
    problem: problems[0],
  };
}
