import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Repo, scratchFile, splitMails } from '../test/sandbox';
import { below, codeLines, prose } from './text';

export interface Workload {
  /** Has the base alone: none of the objects that the series brings. */
  repo: Repo;
  base: string;
  files: number;
  mailbox: string;
  firstMail: string;
  /** Puts `repo` back as it was, objects included. */
  reset(): void;
}

const data = (text: string): string => `data ${text.length}\n${text}\n`;
let clock = 1_700_000_000;
const commitHeader = (branch: string, message: string): string =>
  `commit refs/heads/${branch}\ncommitter Bench <bench@example.org> ${clock++} +0000\n${data(message)}`;

function importCommits(repo: Repo, pieces: string[]): void {
  repo.must(
    'git',
    ['fast-import', '--quiet', '--depth=0'],
    Buffer.concat(pieces.map((piece) => Buffer.from(piece, 'latin1'))),
  );
}

export function generatedTree(files: number, linesEach: number): Repo {
  const repo = Repo.create();
  const entries = Array.from({ length: files }, (_, index) => {
    const folder = Math.floor(index / 16);
    const content = codeLines(20 + below(linesEach * 2)).join('');
    return `M 644 inline top${folder % 20}/part${folder % 400}/unit${folder}/file${index}.c\n${data(content)}`;
  });
  importCommits(repo, [commitHeader('main', 'Start'), ...entries]);
  repo.git('reset', '--quiet', '--hard');
  return repo;
}

/** A repository with one commit: the tree of `revision`. The source is only read. */
export function snapshotOf(source: string, revision: string): Repo {
  const [from, repo] = [new Repo(source), Repo.create()];
  const tree = from.git('rev-parse', `${revision}^{tree}`);
  const pack = from.must(
    'git',
    ['pack-objects', '--revs', '--stdout', '--window=0', '--quiet'],
    `${tree}\n`,
  ).bytes;
  repo.must('git', ['index-pack', '--stdin'], pack);
  repo.git('reset', '--quiet', '--hard', repo.git('commit-tree', '-m', 'Start', tree));
  return repo;
}

/** Call before the series' objects exist. */
function remembering(repo: Repo): (mails: Buffer) => Workload {
  repo.git('config', 'gc.auto', '0');
  const base = repo.head;
  const objects = join(repo.path, '.git/objects');
  const list = (): string[] => readdirSync(objects, { recursive: true, encoding: 'utf8' });
  const original = new Set(list());
  const reset = (): void => {
    repo.git('reset', '--quiet', '--hard', base);
    repo.git('update-ref', '-d', 'ORIG_HEAD');
    for (const name of ['logs', 'patchdesk'])
      rmSync(join(repo.path, '.git', name), { recursive: true, force: true });
    for (const name of list())
      if (!original.has(name)) rmSync(join(objects, name), { recursive: true, force: true });
    // git reads again each file that is as new as the index, which a user's repository rarely has.
    repo.must('sh', ['-c', 'sleep 1; git update-index -q --refresh --force-write-index; sync']);
  };
  return (mails) => {
    reset();
    const first = Buffer.from(splitMails(mails.toString('latin1'))[0] ?? '', 'latin1');
    const files = repo.git('ls-files').split('\n').length;
    return {
      repo,
      base,
      files,
      reset,
      mailbox: scratchFile('series.mbox', mails),
      firstMail: scratchFile('one.patch', first),
    };
  };
}

/** Each patch changes one to three places in each of one to four source files. */
export function generatedSeries(repo: Repo, count: number): Workload {
  const finish = remembering(repo);
  const paths = repo
    .git('ls-files', '--stage')
    .split('\n')
    .flatMap((line) => /^100644 \w+ 0\t([\w/.-]+\.\w+)$/.exec(line)?.[1] ?? []);
  const sources = paths.filter((path) => /\.(c|h|ts|js|py|rs|go|java)$/.test(path));
  const choices = sources.length > 0 ? sources : paths;
  const edited = new Map<string, string[]>();
  const edit = (): string => {
    const path = choices[below(choices.length)] ?? '';
    const lines = edited.get(path) ?? repo.read(path, 'latin1').split(/(?<=\n)/);
    for (let places = 1 + below(3); places > 0; places--)
      lines.splice(below(lines.length), below(4), ...codeLines(1 + below(10)));
    edited.set(path, lines);
    return `M 644 inline ${path}\n${data(lines.join(''))}`;
  };
  const commits = Array.from({ length: count }, (_, index) => [
    commitHeader('sent', `Step ${index + 1}\n\n${prose(5)}`) +
      (index === 0 ? 'from refs/heads/main^0\n' : ''),
    ...Array.from({ length: 1 + below(4) }, edit),
  ]);
  importCommits(repo, commits.flat());
  const mails = repo.must('git', ['format-patch', '--stdout', 'main..sent']).bytes;
  repo.git('branch', '-D', 'sent');
  return finish(mails);
}

/** The project's last patches, lined up by git on the commit before them. Those that then conflict are left out. */
export function realSeries(source: string, count: number): Workload {
  const from = new Repo(source);
  const sizeFrom = (back: number): number =>
    Number(from.git('rev-list', '--count', '--no-merges', `HEAD~${back}..`));
  let back = 1;
  while (sizeFrom(back) < count) back += Math.ceil(back / 50);
  const repo = snapshotOf(source, `HEAD~${back}`);
  const finish = remembering(repo);
  const base = repo.head;
  repo.env.GIT_ALTERNATE_OBJECT_DIRECTORIES = from.git(
    'rev-parse',
    '--path-format=absolute',
    '--git-path',
    'objects',
  );
  const mails = from.must('git', ['format-patch', '--stdout', '--topo-order', `HEAD~${back}..`]).bytes;
  let { status } = repo.run('git', ['am', '-3', scratchFile('all.mbox', mails)]);
  while (status !== 0 && repo.has('.git/rebase-apply')) ({ status } = repo.run('git', ['am', '--skip']));
  const workload = finish(repo.must('git', ['format-patch', '--stdout', `${base}..`]).bytes);
  delete repo.env.GIT_ALTERNATE_OBJECT_DIRECTORIES;
  return workload;
}

export function generatedHistory(commits: number): Repo {
  const repo = Repo.create();
  const steps = Array.from({ length: commits - 1 }, (_, index) => commitHeader('main', `Step ${index}`));
  const last = `${commitHeader('main', 'Add a file')}M 644 inline a\n${data('a\n')}`;
  importCommits(repo, [...steps, last]);
  repo.git('reset', '--quiet', '--hard');
  return repo;
}
