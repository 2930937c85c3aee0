/** Adding a whole list, and working on the store that it gives. */
import { strictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { statIfPresent } from '../src-main/engine/files';
import { manyPatches, storeOf } from '../test/queue';
import { Repo, scratchFile, scratchFolder } from '../test/sandbox';
import { PATCHDESK, type Sample, median, timed } from './commands';

export interface List {
  archive: string;
  /** The repository that its patches are for. It is only read. */
  project?: string;
}

const SEPARATOR = /^From mboxrd@z .*\n/m;
const mailsIn = (archive: string): string[] => fs.readFileSync(archive, 'latin1').split(SEPARATOR).slice(1);

export function repositoryFor({ project }: List): Repo {
  if (!project) return Repo.create({ a: '' });
  const repo = new Repo();
  new Repo(project).git('clone', '--quiet', '--shared', '.', repo.path);
  return repo;
}

const run = (repo: Repo, ...args: string[]): Sample => timed(repo, [...PATCHDESK, ...args], String);

function addAndList(repo: Repo, archive: string): Sample {
  const [add, list] = [run(repo, 'add', archive), run(repo, 'queue')];
  return {
    milliseconds: add.milliseconds + list.milliseconds,
    megabytes: Math.max(add.megabytes, list.megabytes),
    result: Number(/\d[\d,]*(?= mails)/.exec(String(add.result))?.[0].replaceAll(',', '')),
  };
}

/** Gives what times `notmuch new` on the same mail, if that is installed. */
function notmuchOn(archive: string): (() => Sample) | undefined {
  const maildir = new Repo(scratchFolder());
  if (maildir.run('sh', ['-c', 'command -v notmuch']).status !== 0) return undefined;
  fs.mkdirSync(join(maildir.path, 'cur'));
  for (const [index, mail] of mailsIn(archive).entries())
    fs.writeFileSync(join(maildir.path, 'cur', `${index}:2,`), mail, 'latin1');
  maildir.env.NOTMUCH_CONFIG = scratchFile('config', `[database]\npath=${maildir.path}\n`);
  return () => {
    fs.rmSync(join(maildir.path, '.notmuch'), { recursive: true, force: true });
    return timed(maildir, ['notmuch', 'new', '--quiet'], String);
  };
}

const sizeOfStore = (repo: Repo): number =>
  ['', '-wal'].reduce((sum, end) => sum + (statIfPresent(storeOf(repo) + end)?.size ?? 0), 0);

const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(1)} s`;
const timeOf = (samples: Sample[]): number => median(samples.map(({ milliseconds }) => milliseconds));

// A process of its own, since this one waits for the commands. It answers each question with "no such name".
const EMPTY_DNS = `const socket = require('dgram').createSocket('udp4');
socket.on('message', (query, { port }) => socket.send(query.fill(0x81, 2, 3).fill(0x83, 3, 4), port, '127.0.0.1'));
socket.bind(0, '127.0.0.1', () => console.log(socket.address().port));
process.stdin.on('end', process.exit).resume();`;

export async function benchStore(list: List, runs: number): Promise<void> {
  const dns = spawn(process.execPath, ['-e', EMPTY_DNS]);
  const port = parseInt(String(await once(dns.stdout, 'data')));
  const notmuch = notmuchOn(list.archive);
  const [ours, theirs]: [Sample[], Sample[]] = [[], []];
  const repo = repositoryFor(list);
  repo.git('config', 'b4.attestation-check-dkim', 'yes');
  repo.git('config', 'b4.attestation-dns-resolvers', `127.0.0.1:${port}`);
  for (let round = 0; round < runs; round++) {
    repo.write({ '.git/patchdesk': null });
    ours.push(addAndList(repo, list.archive));
    if (notmuch) theirs.push(notmuch());
  }
  const peak = Math.max(...ours.map(({ megabytes }) => megabytes));
  const size = sizeOfStore(repo) / fs.statSync(list.archive).size;
  console.log(`add of ${String(ours[0]?.result)} mails, and the first queue
  ${seconds(timeOf(ours))}, ${peak.toFixed(0)} MB (target: 400); on disk ${size.toFixed(2)}× the mbox (target: 0.75)`);
  if (notmuch)
    console.log(
      `  notmuch new ${seconds(timeOf(theirs))}: ${(timeOf(theirs) / timeOf(ours)).toFixed(1)}× faster (target: 4)`,
    );

  const fresh = manyPatches(3 * 9);
  const rounds = Array.from({ length: 9 }, () => [
    run(repo, '--version'),
    run(repo, 'queue', '--all', 'buffer', 'fix'),
    run(repo, 'add', scratchFile('three.mbox', fresh.splice(0, 3).join(''))),
  ]);
  dns.stdin.end();
  const [start = 0, search = 0, three = 0] = [0, 1, 2].map((at) =>
    timeOf(rounds.flatMap((round) => round[at] ?? [])),
  );
  const beside = (time: number): string => `${time.toFixed(0)} ms, ${(time / start).toFixed(1)}×`;
  console.log(
    `  beside --version's ${start.toFixed(0)} ms: a search ${beside(search)} (target: 6); adding three mails ${beside(three)} (target: 8)`,
  );
}

const THREADING = /^(?:message-id|in-reply-to|references):.*(?:\n[ \t].*)*/gim;

/** The same list as other people would have had it: other IDs, senders, titles and messages, but the same diffs. */
function variantOf(mail: string, copy: number): string {
  const end = mail.indexOf('\n\n');
  const headers = mail
    .slice(0, end)
    .replace(THREADING, (header) => header.replaceAll('<', `<c${copy}.`))
    .replace(/^subject:.*(?:\n[ \t].*)*/im, `$& c${copy}`)
    .replace(/^(from:.*(?:\n[ \t].*)*)@/im, `$1.c${copy}@`);
  return `From mboxrd@z Thu Jan  1 00:00:00 1970\n${headers}${mail.slice(end)}`;
}

export function benchGrowth(list: List): void {
  const [mails, tenfold] = [mailsIn(list.archive), scratchFile('tenfold.mbox', '')];
  for (let copy = 0; copy < 10; copy++)
    fs.appendFileSync(tenfold, mails.map((mail) => variantOf(mail, copy)).join(''), 'latin1');
  const [one, ten] = [
    addAndList(repositoryFor(list), list.archive),
    addAndList(repositoryFor(list), tenfold),
  ];
  strictEqual(Math.round(Number(ten.result) / Number(one.result)), 10, 'the copies were not all stored');
  const perMail = ten.milliseconds / Number(ten.result) / (one.milliseconds / Number(one.result));
  console.log(`add and the first queue, ten times the mail
  ${seconds(one.milliseconds)}, ${one.megabytes.toFixed(0)} MB; ${String(ten.result)} mails ${seconds(ten.milliseconds)}, ${ten.megabytes.toFixed(0)} MB: ${perMail.toFixed(2)}× the time per mail (target: 1.5)`);
}
