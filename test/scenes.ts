/** Scenes in which a patch, the branch and the user all do something to one path. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Repo, numbered } from './sandbox';

const KINDS = ['none', 'text', 'executable', 'binary', 'link', 'folder', 'submodule'] as const;
const kind = fc.oneof(
  { weight: 2, arbitrary: fc.constant('text') },
  { weight: 5, arbitrary: fc.constantFrom(...KINDS) },
);

export const scene = fc.record({
  before: kind,
  after: kind,
  branch: fc.oneof(fc.constantFrom('same', 'near', 'clash'), fc.constantFrom('same', ...KINDS)),
  user: fc.constantFrom(
    ...[
      'nothing',
      'nothing',
      'nothing',
      'edit',
      'edit',
      'shorten',
      'stage',
      'assume-unchanged',
      'skip-worktree',
    ],
    ...['ignored', 'file', 'folder', 'repository', 'link-above', 'sparse'],
  ),
  atStop: fc.constantFrom('nothing', 'edit', 'stage', 'stage-and-edit', 'folder', 'earlier-file'),
  ending: fc.constantFrom(
    'abort',
    'skip',
    'continue',
    'continue-and-abort',
    'undo',
    'kill',
    'failing-filter',
  ),
  threeWay: fc.constantFrom(true, true, true, false),
});

export const PATH = 'dir/it';

/** Commits the path as one of the kinds. `side` tells apart what the three versions hold. */
export function commitAs(repo: Repo, as: string, side: string, line = 5): void {
  const text = numbered(20, { [line]: side === 'base' ? undefined : side });
  repo.git('rm', '-rqf', '--cached', '--ignore-unmatch', PATH);
  repo.write({ [PATH]: null });
  if (as === 'text') repo.write({ [PATH]: text });
  if (as === 'executable') repo.write({ [PATH]: { executable: text } });
  if (as === 'binary') repo.write({ [PATH]: Buffer.from(`\0${text}`) });
  if (as === 'link') repo.write({ [PATH]: { link: `to-${side}` } });
  if (as === 'folder') repo.write({ [`${PATH}/inner`]: text });
  repo.git('add', '--all');
  if (as === 'submodule') {
    fs.mkdirSync(join(repo.path, PATH));
    const id = Buffer.from(side).toString('hex').padEnd(40, '1');
    repo.git('update-index', '--add', '--cacheinfo', `160000,${id},${PATH}`);
  }
  repo.git('commit', '--quiet', '--allow-empty', '-m', `The ${side} version`);
}

/** Writes as a user would, and remembers all that it has written. */
export class User {
  private readonly written = new Set<string>();
  private count = 0;

  constructor(private readonly repo: Repo) {}

  /** Types into the file at `path`, or into one below it if that is a folder. Gives the path. */
  type(path = PATH, change = (old: string) => `${old}typed ${++this.count}\n`): string {
    const stat = fs.lstatSync(join(this.repo.path, path), { throwIfNoEntry: false });
    if (stat?.isDirectory()) return this.type(`${path}/inner`, change);
    const old = stat?.isFile() ? this.repo.read(path, 'latin1') : '';
    const content = change(old);
    this.repo.write({ [path]: Buffer.from(content, 'latin1') });
    if (content) this.written.add(content);
    return path;
  }

  /** Puts a file of their own in place of whatever is there. */
  replace(path: string): void {
    this.repo.write({ [PATH]: null });
    this.type(path);
  }

  stage(path: string): void {
    this.repo.run('git', ['add', '--force', '--sparse', path]);
  }

  workBefore(doing: string): void {
    const { repo } = this;
    if (doing === 'edit') this.type();
    if (doing === 'shorten') this.type(PATH, (old) => old.slice(0, 14));
    if (doing === 'stage') this.stage(this.type());
    if (doing === 'assume-unchanged' || doing === 'skip-worktree')
      repo.run('git', ['update-index', `--${doing}`, this.type()]);
    if (doing === 'ignored') repo.write({ '.git/info/exclude': `${this.type()}\n` });
    if (doing === 'file') this.replace(PATH);
    if (doing === 'folder' || doing === 'repository') this.replace(`${PATH}/notes`);
    if (doing === 'repository') repo.git('init', '--quiet', '--template=', PATH);
    if (doing === 'sparse') repo.git('sparse-checkout', 'set', 'elsewhere');
    if (doing === 'link-above') {
      this.type();
      fs.renameSync(join(repo.path, 'dir'), join(repo.path, 'moved'));
      repo.write({ dir: { link: 'moved' } });
    }
  }

  workAtStop(doing: string): void {
    if (doing === 'edit') this.type();
    if (doing.startsWith('stage')) this.stage(this.type());
    if (doing === 'stage-and-edit') this.type(PATH, () => `typed anew ${++this.count}\n`);
    if (doing === 'folder') this.replace(`${PATH}/late`);
    if (doing === 'earlier-file') this.type('first');
  }

  /** Call before a command, which is not to blame for what the user has overwritten. */
  forgetOverwritten(): void {
    for (const content of this.lost) this.written.delete(content);
  }

  /** What is neither in the work tree, nor staged, nor on the branch or under refs/patchdesk/. */
  get lost(): string[] {
    const { repo } = this;
    const onDisk = contentsBelow(repo.path);
    if ([...this.written].every((content) => onDisk.includes(content))) return [];
    const held = repo.git('rev-list', '--objects', '--indexed-objects', '--glob=refs/patchdesk', 'HEAD');
    const idOf = (content: string) =>
      repo.must('git', ['hash-object', '--stdin'], Buffer.from(content, 'latin1')).stdout.trim();
    return [...this.written].filter((content) => !onDisk.includes(content) && !held.includes(idOf(content)));
  }
}

function contentsBelow(path: string): string[] {
  const stat = fs.lstatSync(path, { throwIfNoEntry: false });
  if (stat?.isFile()) return [fs.readFileSync(path, 'latin1')];
  const names = stat?.isDirectory() ? fs.readdirSync(path).filter((name) => name !== '.git') : [];
  return names.flatMap((name) => contentsBelow(join(path, name)));
}
