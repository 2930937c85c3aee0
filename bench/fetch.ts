/** Applying a thread from a real public-inbox on loopback, beside `b4 am` and `git am`. */
import { strictEqual } from 'node:assert';
import { PublicInbox } from '../test/peers/public-inbox';
import { Repo, numbered, splitMails } from '../test/sandbox';
import { PATCHDESK, type Sample, median, timed } from './commands';

const PATCHES = 10;

export async function benchFetch(runs: number): Promise<void> {
  const repo = Repo.create({ file: numbered(200) });
  const edits = (count: number): Record<number, string> =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [15 * index + 5, `changed ${index}`]));
  const mails = repo.mailsFor(
    Array.from({ length: PATCHES }, (_, index) => [
      `Change ${index}\n\nWhy.`,
      { file: numbered(200, edits(index + 1)) },
    ]),
    ...['--thread', '--cover-letter', '--signoff'],
  );
  const id = /^Message-ID: <(.*)>/im.exec(splitMails(mails)[1] ?? '')?.[1] ?? '';
  const inbox = await PublicInbox.start(mails);
  try {
    repo.git('config', 'user.name', 'Test Maintainer');
    repo.git('config', 'user.email', 'maintainer@example.org');
    repo.git('config', 'b4.midmask', `${inbox.origin}/all/%s`);
    const start = repo.head;
    const sample = (command: string[]): Sample => {
      const taken = timed(repo, command, () => repo.git('log', '--format=%T'));
      repo.git('reset', '--hard', start);
      return taken;
    };
    const rounds = Array.from({ length: runs }, () => [
      sample(['sh', '-c', 'b4 am --no-cache -o - "$0" | git am', id]),
      sample([...PATCHDESK, 'am', '--series', `${inbox.list}${id}/`]),
    ]);
    for (const [theirs, ours] of rounds) strictEqual(ours?.result, theirs?.result, 'the trees differ');
    const [theirs = 0, ours = 0] = [0, 1].map((tool) =>
      median(rounds.map((round) => round[tool]?.milliseconds ?? NaN)),
    );
    console.log(`am --series of a link, ${PATCHES} patches
  b4 am and git am ${theirs.toFixed(0)} ms; patchdesk ${ours.toFixed(0)} ms: ${(theirs / ours).toFixed(1)}× faster (target: 2)`);
  } finally {
    await inbox.stop();
  }
}
