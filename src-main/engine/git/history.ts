import type { HistoryCommit } from '../../../shared/export';
import { PLAIN_LOG } from './log';
import { resolveCommit } from './refs';
import type { Repository } from './repository';

const FORMAT = [
  '--encoding=UTF-8',
  '--format=%H%n%P%n%an%n%at%n%D%n%s',
  '--decorate-refs=refs/heads',
  '--decorate-refs=refs/remotes',
  '--decorate-refs=refs/tags',
];

/** `query` is empty for HEAD's history, a revision or a range, or words to look for in the messages. */
export async function readHistory(
  repository: Repository,
  query: string,
  skip: number,
  count: number,
): Promise<HistoryCommit[]> {
  const { git } = repository;
  const revisions = await revisionsIn(repository, query);
  if (!revisions && !(await resolveCommit(repository, 'HEAD'))) return [];
  const search =
    revisions || query === '' ? [] : ['--regexp-ignore-case', '--fixed-strings', `--grep=${query}`];
  const output = await git.run([
    ...PLAIN_LOG,
    ...FORMAT,
    `--skip=${skip}`,
    `--max-count=${count}`,
    ...search,
    ...(revisions ?? ['HEAD']),
    '--',
  ]);
  return output
    .toString()
    .split('\0')
    .filter(Boolean)
    .map((record) => {
      const [id = '', parents = '', author = '', seconds, refs = '', subject = ''] = record.split('\n');
      return {
        id,
        subject,
        author,
        seconds: Number(seconds),
        refs: refs.split(', ').filter(Boolean),
        isMerge: parents.includes(' '),
      };
    });
}

async function revisionsIn({ git }: Repository, query: string): Promise<string[] | undefined> {
  if (!/^[^\s:-][^\s:]*$/.test(query)) return undefined;
  const parsed = (await git.optionalLine(['rev-parse', query, '--']))
    ?.split('\n')
    .filter((word) => word !== '--');
  return parsed?.length && parsed.every((word) => /^\^?[0-9a-f]{40,64}$/.test(word)) ? parsed : undefined;
}
