/** public-inbox's git folders, in which each commit adds one mail. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { unlessMissing } from '../files';
import { ObjectReader } from '../git/object-reader';
import { unplacedEnvironment } from '../git/repository';
import { Git } from '../git/runner';
import { inNaturalOrder } from '../input/folders';
import { lettersInMail } from '../input/recognise';
import type { Intake } from './intake';

/** For each folder, the last commit that was read. */
export type Epochs = Record<string, string>;

const MAILS_AT_A_TIME = 500;
// "d" is a mail that the archive has taken back. The old layout names each by its hash.
const ADDED_MAIL = /^:\d+ 100644 [0-9a-f]+ ([0-9a-f]+) [AM]\t(?:m|[0-9a-f]{2}\/[0-9a-f]{38})$/m;

const isGitFolder = (path: string): boolean =>
  ['HEAD', 'objects'].every((name) => fs.existsSync(join(path, name)));

/** `path` is a whole inbox, its `git` folder, one epoch, or a clone of one. */
export function epochsIn(path: string): string[] {
  if (isGitFolder(path)) return [path];
  if (fs.existsSync(join(path, 'm')) && isGitFolder(join(path, '.git'))) return [join(path, '.git')];
  return [join(path, 'git'), path].flatMap((folder) =>
    inNaturalOrder(unlessMissing(() => fs.readdirSync(folder)) ?? [])
      .filter((name) => /^\d+\.git$/.test(name))
      .map((name) => join(folder, name)),
  );
}

const gitIn = (folder: string): Git => new Git(folder, { ...unplacedEnvironment(), GIT_DIR: folder }).offline;

export async function syncEpochs(path: string, intake: Intake<Epochs>): Promise<void> {
  const cursor = { ...intake.cursor };
  for (const folder of epochsIn(path)) {
    const git = gitIn(folder);
    // An archive's history may be rewritten. A commit that is gone hides nothing, and all is read again.
    const range = [
      '--ignore-missing',
      'HEAD',
      '--branches',
      ...(cursor[folder] ? [`^${cursor[folder]}`] : []),
    ];
    const commits = (await git.line(['rev-list', '--reverse', ...range, '--'])).split('\n').filter(Boolean);
    const reader = new ObjectReader(git);
    try {
      while (commits.length > 0) {
        const some = commits.splice(0, MAILS_AT_A_TIME);
        const changes = await git.line(['diff-tree', '--stdin', '--root', '-r'], {
          input: `${some.join('\n')}\n`,
        });
        const blobs = changes.split('\n').flatMap((line) => ADDED_MAIL.exec(line)?.[1] ?? []);
        const mails = await Promise.all(blobs.map((blob) => reader.read(blob)));
        await intake.take(
          mails.flatMap((mail) =>
            mail ? lettersInMail(mail.content.whole().toString('latin1'), { source: path }) : [],
          ),
        );
        cursor[folder] = some.at(-1) ?? '';
        await intake.reached(cursor);
      }
    } finally {
      reader.close();
    }
  }
}

export async function countCommits(path: string): Promise<number> {
  const counts = await Promise.all(
    epochsIn(path).map((folder) =>
      gitIn(folder).line(['rev-list', '--count', '--ignore-missing', 'HEAD', '--branches', '--']),
    ),
  );
  return counts.reduce((sum, count) => sum + Number(count), 0);
}
