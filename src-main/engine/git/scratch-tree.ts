import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder, removeIfPresent, statIfPresent } from '../files';
import type { ObjectId } from '../objects/object';
import { onScratchIndex } from './index-file';
import { type Repository, unplacedEnvironment } from './repository';
import { Git } from './runner';

/**
 * A checkout in which commands can be run. It is a repository of its own that borrows the user's objects, so that a git
 * which is started in it changes nothing of theirs.
 */
export class ScratchTree {
  /** For the commands. */
  readonly git: Git;
  /** The user's repository, with its filters, whose new objects go here. */
  readonly borrower: Repository;

  constructor(
    private readonly repository: Repository,
    private readonly folder: string,
  ) {
    const objectsDir = join(folder, '.git', 'objects');
    this.git = new Git(folder, unplacedEnvironment());
    this.borrower = {
      ...repository,
      objectsDir,
      git: repository.git.with({ GIT_OBJECT_DIRECTORY: objectsDir }),
    };
  }

  async create(): Promise<void> {
    const { folder, repository } = this;
    const gitDir = join(folder, '.git');
    if (!statIfPresent(join(gitDir, 'HEAD'))) {
      makeFolder(folder, repository.share);
      await this.git.run(['init', '--quiet', '--template=', `--object-format=${repository.algorithm}`]);
    }
    // Written each time, since the repository may have been moved or deepened.
    writeFileSync(join(gitDir, 'objects', 'info', 'alternates'), `${repository.objectsDir}\n`);
    const shallow = join(repository.commonDir, 'shallow');
    if (statIfPresent(shallow)) copyFileSync(shallow, join(gitDir, 'shallow'));
    else removeIfPresent(join(gitDir, 'shallow'));
  }

  /** Files that the commit does not have stay, as a build's products should, unless it is to be `pristine`. */
  async checkOut(commit: ObjectId, pristine: boolean): Promise<void> {
    const { folder, borrower } = this;
    const git = onScratchIndex(
      borrower.fetches ? borrower.git : borrower.git.offline,
      join(folder, '.git', 'index'),
    )
      .with({ GIT_DIR: borrower.gitDir, GIT_WORK_TREE: folder }, folder)
      .configured({ 'core.sparseCheckout': 'false', 'index.sparse': 'false' });
    await git.run(['read-tree', '--no-recurse-submodules', '--reset', '-u', commit]);
    // Named outright: were its own git folder gone, git would find the user's above it.
    const own = this.git
      .with({ GIT_DIR: join(folder, '.git'), GIT_WORK_TREE: folder })
      .configured({ 'core.hooksPath': '/dev/null' });
    await own.run(['update-ref', '--no-deref', 'HEAD', commit]);
    if (pristine) await own.run(['clean', '-ffdxq']);
  }
}
