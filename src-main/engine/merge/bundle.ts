/** A bundle is opened as pull requests that have been fetched already, one for each of its tips. */
import { closeSync, openSync, readSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { counted, shortId } from '../../../shared/words';
import { fromText } from '../bytes';
import { withObjectStore } from '../git/object-store';
import { readHead, resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { gitComplaint } from '../git/runner';
import { formatMailDate } from '../mail/date';
import { formatMailbox, subjectHeader } from '../mail/header-text';
import { type Letter, plainLetter } from '../mail/letter';
import { parseCommit } from '../objects/commit';
import { idLength } from '../objects/object';
import { Problem } from '../problem';
import type { PullRequest } from '../series/pull-request';
import { fetchInto, pullRef } from './fetching';
import { isAncestor } from './forecast';

const SCHEME = 'bundle:';
const LONGEST_HEADER = 2 ** 22;
const MOST_TIPS = 20;
const MOST_NAMED = 10;
const STYLE = { charset: 'UTF-8', encode: true };

export const isBundled = ({ url }: PullRequest): boolean => url.startsWith(SCHEME);
export const bundleName = ({ url }: PullRequest): string => url.slice(SCHEME.length);

export function startOf(path: string, length: number): Buffer {
  const [file, buffer] = [openSync(path, 'r'), Buffer.alloc(length)];
  try {
    return buffer.subarray(0, readSync(file, buffer));
  } finally {
    closeSync(file);
  }
}

function readHeader(
  path: string,
  name: string,
): { needs: { id: string; subject: string }[]; tips: { id: string; ref: string }[] } {
  const start = startOf(path, LONGEST_HEADER);
  const end = start.indexOf('\n\nPACK');
  if (end < 0)
    throw new Problem('input', `${name} is a damaged bundle: its list of refs does not end`, [
      'It may have been cut off, or sent as text. Ask for it again.',
    ]);
  const header = start.toString('utf8', 0, end);
  return {
    needs: Array.from(header.matchAll(/^-([0-9a-f]{40,64}) ?(.*)/gm), ([, id = '', subject = '']) => ({
      id,
      subject,
    })),
    tips: Array.from(header.matchAll(/^([0-9a-f]{40,64}) (\S+)/gm), ([, id = '', ref = '']) => ({ id, ref })),
  };
}

/** Verifies it, stores its objects, and gives a mail that stands for each tip that the branch lacks. */
export async function openBundle(
  repository: Repository,
  given: string,
  name = basename(given),
): Promise<Letter[]> {
  const path = resolve(given);
  const { needs, tips } = readHeader(path, name);
  if (tips.some(({ id }) => id.length !== idLength(repository.algorithm)))
    throw new Problem('input', `${name} is from a repository with another kind of object IDs`);
  const found = await withObjectStore(repository, (store) =>
    Promise.all(needs.map(({ id }) => store.find(id))),
  );
  const missing = needs.filter((_, index) => !found[index]);
  if (missing.length > 0) {
    const named = missing.slice(0, MOST_NAMED).map(({ id, subject }) => `\n  ${id} ${subject}`);
    throw new Problem(
      'no-ancestor',
      `${name} builds on ${counted(missing.length, 'commit')} that this repository lacks:${named.join('')}`,
      ['Fetch them, or ask the sender for a bundle that starts earlier.'],
    );
  }
  const verdict = await repository.git.offline.attempt(['bundle', 'verify', '--quiet', path]);
  if (verdict.code !== 0) throw new Problem('input', `${name} cannot be used: ${gitComplaint(verdict)}`);

  const { commit: head } = await readHead(repository);
  // HEAD is there only to say which branch is meant.
  const distinct = [
    ...new Map(
      [...tips]
        .sort((first, second) => Number(second.ref === 'HEAD') - Number(first.ref === 'HEAD'))
        .map((tip) => [tip.id, tip]),
    ).values(),
  ];
  const fresh: typeof tips = [];
  for (const tip of distinct) if (!head || !(await isAncestor(repository, tip.id, head))) fresh.push(tip);
  if (fresh.length > MOST_TIPS)
    throw new Problem(
      'input',
      `${name} has ${fresh.length} branches and tags that are new here, and at most ${MOST_TIPS} are opened`,
      ['Take it in with "git fetch".'],
    );
  const letters: Letter[] = [];
  for (const tip of fresh.length > 0 ? fresh : distinct.slice(0, 1))
    letters.push(await takeTip(repository, path, name, tip));
  return letters;
}

async function takeTip(
  repository: Repository,
  path: string,
  name: string,
  { id, ref }: { id: string; ref: string },
): Promise<Letter> {
  const arrival = `refs/patchdesk/pulls/arriving-${id}`;
  await fetchInto(repository, { url: path, ref }, arrival, { protocols: 'file' }).catch((error: unknown) => {
    throw error instanceof Problem
      ? new Problem(
          'input',
          error.message.replace(/^.*/, () => `${name} is a damaged bundle`),
        )
      : error;
  });
  const commit = (await resolveCommit(repository, arrival)) ?? id;
  const request = { url: SCHEME + name.replace(/\s/g, '_'), ref, commit };
  await repository.git.run(['update-ref', '--stdin'], {
    input: `update ${pullRef(request)} ${id}\ndelete ${arrival}\n`,
  });
  const { committer } = parseCommit(await withObjectStore(repository, (store) => store.read(commit)));
  const title = `${ref === 'HEAD' ? shortId(commit) : ref.replace(/^refs\/(heads|tags)\//, '')} of ${name}`;
  const raw = [
    `From: ${formatMailbox(committer, 'From: '.length, STYLE)}\n`,
    `Date: ${formatMailDate(committer.time)}\n`,
    subjectHeader('[GIT PULL] ', fromText(title), STYLE),
    'Content-Type: text/plain; charset=UTF-8\n\n',
    'This note stands for a git bundle. Its commits\n\nare available in the Git repository at:\n\n',
    fromText(`  ${request.url} ${ref}\n\nfor you to fetch changes up to ${commit}\n`),
  ];
  return plainLetter(raw.join(''), name);
}
