import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mail, newFileDiff, threaded } from './mails';
import { type Repo, scratchFile } from './sandbox';

const START = 1_700_000_000;

/** In seconds. The sandbox's commits are made on day 115. */
export const day = (count: number): number => START + Math.round(count * 86_400);

interface Sent {
  id: string;
  parent?: string;
  by?: string;
  on?: number;
}

const envelope = ({ id, parent, by = 'author', on = 0 }: Sent) => ({
  From: `Test ${by} <${by}@example.org>`,
  Date: new Date(day(on) * 1000).toUTCString(),
  ...threaded(id, parent),
});

/** A patch that adds a file named after the last word of its subject, unless it is given a diff. */
export const posted = (subject: string, sent: Sent & { message?: string; diff?: string }): string => {
  const name = subject.replace(/.* /, '');
  const { message = 'Why.', diff = newFileDiff(name, `the text of ${sent.id}`) } = sent;
  return mail({ Subject: subject, ...envelope(sent) }, `${message}\n---\n${diff}`);
};

export const written = (subject: string, sent: Sent, body = 'Some words.'): string =>
  mail({ Subject: subject, ...envelope(sent) }, body);

export function add(repo: Repo, ...mails: string[]): string {
  const { status, stdout, stderr } = repo.patchdesk(['add', scratchFile('list.mbox', mails.join(''))]);
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

export function queueOf(repo: Repo, ...args: string[]): { title: string; state: string }[] {
  const { status, stdout, stderr } = repo.patchdesk(['queue', '--json', ...args]);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout).series;
}

export const titlesOf = (repo: Repo, ...args: string[]): string[] =>
  queueOf(repo, ...args).map(({ title }) => title);

export const statesOf = (repo: Repo): Record<string, string> =>
  Object.fromEntries(queueOf(repo, '--all').map(({ title, state }) => [title, state]));

export const storeOf = (repo: Repo): string => join(repo.path, '.git/patchdesk/store.sqlite');

/** `count` single patches, with text that does not shrink much. */
export function manyPatches(count: number, lines = 60): string[] {
  const noise = (seed: string) => createHash('sha512').update(seed).digest('base64');
  return Array.from({ length: count }, (_, index) =>
    posted(`[PATCH] Add file${index}`, {
      id: `many${index}`,
      on: index / 100,
      message: Array.from({ length: lines }, (__, line) => noise(`${index} ${line}`)).join('\n'),
    }),
  );
}

export const bytesOf = (path: string): string => readFileSync(path, 'latin1');
