import { spawn } from 'node:child_process';
import { dirname } from 'node:path';
import { Repo, numbered } from '../sandbox';
import { mail, threaded } from '../mails';
import { end, freePort, untilListening } from './programs';

/** A contributor's clone with two commits on `topic`, and the maintainer's repository. */
export function forked() {
  const repo = Repo.create({ 'code.txt': numbered(40) });
  const fork = repo.copy();
  fork.git('switch', '--quiet', '-c', 'topic');
  fork.commit('Change five', { 'code.txt': numbered(40, { 5: 'their five' }) });
  fork.commit('Add a note\n\nIt says why.', { 'note.txt': 'why\n' });
  return { repo, fork };
}

/** Serves `fork` on loopback. `request` gives the mail that `git request-pull` writes for one of its refs. */
export async function serveGit(fork: Repo) {
  const port = await freePort();
  const flags = [
    '--export-all',
    '--reuseaddr',
    '--listen=127.0.0.1',
    `--port=${port}`,
    `--base-path=${dirname(fork.path)}`,
  ];
  // Started directly, since git would not pass a signal on to it.
  const server = spawn(`${fork.git('--exec-path')}/git-daemon`, flags, { env: fork.env });
  await untilListening(server, port);
  const url = `git://127.0.0.1:${port}/project`;
  const request = (ref: string): string =>
    mail(
      { Subject: '[GIT PULL] Small things', ...threaded('pull') },
      `Please pull.\n\n${fork.git('request-pull', 'main', url, ref)}`,
    );
  return { url, request, stop: () => end(server) };
}
