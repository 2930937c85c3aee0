/** Brings the commits of a pull request into `refs/patchdesk/pulls/`. Its address is a stranger's word. */
import { resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { GitKilled, gitComplaint } from '../git/runner';
import { Problem } from '../problem';
import { digestOf } from '../queue/diff-print';
import type { PullRequest } from '../series/pull-request';

const LONGEST_FETCH_MINUTES = 30;
const HOST = String.raw`(?:\w[\w.+-]*@)?(?:\w[\w.-]*|\[[\da-f:]+\])`;
const ALLOWED_URL = new RegExp(
  String.raw`^(?:(?:https|git|ssh)://${HOST}(?::\d+)?/|(?=\w[\w.+-]*[@.])${HOST}:(?![:-]|//))[!-~]+$`,
  'i',
);

export const pullRef = ({ url, ref, commit }: PullRequest): string =>
  `refs/patchdesk/pulls/${digestOf(JSON.stringify([url, ref, commit]))}`;

export function whyNotFetchable({ url, ref }: PullRequest): Problem | undefined {
  if (!ALLOWED_URL.test(url))
    return new Problem('refused', `"${url}" is not an https, git or ssh address, so it is not fetched`, [
      'Ask the sender for one, or fetch it yourself if you trust it.',
    ]);
  return /^[^-+/][^\0- :^~*?[\\\x7f]*$/.test(ref)
    ? undefined
    : new Problem('input', `"${ref}" is no name of a branch or a tag`);
}

interface Fetch {
  protocols: string;
  signal?: AbortSignal;
  onProgress?: (line: string) => void;
}

/** Writes no ref but `to`, and has git check each object that comes. */
export async function fetchInto(
  repository: Repository,
  from: { url: string; ref: string },
  to: string,
  how: Fetch,
): Promise<void> {
  const ending = new AbortController();
  const limit = AbortSignal.timeout(LONGEST_FETCH_MINUTES * 60_000);
  for (const signal of [limit, how.signal]) signal?.addEventListener('abort', () => ending.abort());
  const flags = [
    '--no-tags',
    '--no-prune',
    '--no-write-fetch-head',
    '--no-recurse-submodules',
    '--no-auto-maintenance',
    '--refmap=',
    '--progress',
  ];
  const result = await repository.git
    .with({ GIT_ALLOW_PROTOCOL: how.protocols })
    .configured({ 'fetch.fsckObjects': 'true', 'http.lowSpeedLimit': '1', 'http.lowSpeedTime': '120' })
    .attempt(['fetch', ...flags, '--', from.url, `+${from.ref}:${to}`], {
      signal: ending.signal,
      onError: (chunk) =>
        how.onProgress?.(
          chunk
            .toString()
            .split(/[\r\n]/)
            .findLast((line) => line.trim()) ?? '',
        ),
    })
    .catch((error: unknown) => {
      if (error instanceof GitKilled && how.signal?.aborted) throw new Problem('cancelled', 'cancelled');
      if (error instanceof GitKilled && limit.aborted)
        throw new Problem('server', `${from.url} did not finish within ${LONGEST_FETCH_MINUTES} minutes`);
      throw error;
    });
  const said = gitComplaint({
    ...result,
    stderr: result.stderr.replace(/^.*(\r|, done\.\s*$|Total \d+).*\n?/gm, ''),
  });
  if (result.code !== 0)
    throw new Problem('server', `${from.ref} could not be fetched from ${from.url}\n${said}`);
  if (!(await resolveCommit(repository, to)))
    throw new Problem('input', `${from.ref} of ${from.url} leads to no commit that can be taken\n${said}`);
}

export async function fetchPull(
  repository: Repository,
  request: PullRequest,
  how: Omit<Fetch, 'protocols'>,
): Promise<void> {
  const refusal = whyNotFetchable(request);
  if (refusal) throw refusal;
  await fetchInto(repository, request, pullRef(request), { ...how, protocols: 'https:git:ssh' });
}
