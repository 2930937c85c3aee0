import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Launch } from '../../../../shared/api';
import { toBuffer } from '../../../engine/bytes';
import { composeSeries } from '../../../engine/export/compose';
import { configuredFormatOptions } from '../../../engine/export/options';
import { readIfPresent, writeAtomically } from '../../../engine/files';
import { readCommitter } from '../../../engine/git/identity';
import { type Repository, openRepository, unplacedEnvironment } from '../../../engine/git/repository';
import { Git } from '../../../engine/git/runner';
import { readLetters } from '../../../engine/input/read';
import { Adding } from '../../../engine/store/adding';
import { storeFolderOf } from '../../../engine/store/desk';
import { Store } from '../../../engine/store/store';
import { triageTopics } from '../../../engine/store/triage';
import { LANDED, listMail } from './list';
import {
  AUTHOR,
  COVER,
  MAINTAINER,
  RELEASE,
  SINCE_RELEASE,
  type SampleCommit,
  VERSIONS,
  reviewOf,
} from './story';

const FOLDER_PREFIX = 'patchdesk-sample-';

export const isSample = (root: string): boolean => basename(dirname(root)).startsWith(FOLDER_PREFIX);

/** Makes a scratch repository, with a small queue. */
export async function createSample(): Promise<Launch> {
  const folder = fs.mkdtempSync(join(tmpdir(), FOLDER_PREFIX));
  const root = join(folder, 'ringbuf');
  fs.mkdirSync(root);
  // The user's own config could sign, run hooks or change line ends.
  const isolated = (person: typeof AUTHOR): Record<string, string | undefined> => ({
    ...unplacedEnvironment(),
    ...{ GIT_CONFIG_GLOBAL: join(folder, 'none'), GIT_CONFIG_NOSYSTEM: '1' },
    ...{ GIT_AUTHOR_DATE: undefined, GIT_COMMITTER_DATE: undefined },
    ...{
      GIT_AUTHOR_NAME: person.name,
      GIT_AUTHOR_EMAIL: person.email,
      GIT_COMMITTER_NAME: person.name,
      GIT_COMMITTER_EMAIL: person.email,
    },
  });
  const [maintainer, author] = [new Git(root, isolated(MAINTAINER)), new Git(root, isolated(AUTHOR))];
  await maintainer.run(['init', '--quiet', '--initial-branch=main']);
  const [release = ''] = await commitAll(maintainer, [RELEASE]);
  await maintainer.run(['tag', 'v1.4']);

  const repository = await openRepository(root, isolated(AUTHOR));
  const mails: string[] = [];
  for (const [index, story] of VERSIONS.entries()) {
    await author.run(['switch', '--quiet', '--detach', release]);
    const commits = await commitAll(author, story, true);
    const options = {
      ...configuredFormatOptions(repository, root),
      coverLetter: true,
      thread: 'shallow',
      signature: '',
      to: ['devel@example.org'],
    } as const;
    const series = await composeSeries(
      repository,
      { commits, origin: release, paths: [] },
      { ...options, to: [...options.to], reroll: index > 0 ? String(index + 1) : undefined },
      { cover: COVER },
    );
    mails.push(
      ...series.map(
        ({ content }) =>
          `${content.replace(/^(Message-I[Dd]|In-Reply-To|References): </gm, `$&v${index + 1}.`)}\n`,
      ),
    );
  }
  // A mail client has turned the tabs of one patch into spaces, and somebody has reviewed that one.
  const damaged = mails.findIndex((mail) => mail.includes('[PATCH v2 2/5]'));
  mails.push(reviewOf(/^Message-ID: (.*)/im.exec(mails[damaged] ?? '')?.[1] ?? '', new Date().toUTCString()));
  mails[damaged] = mails[damaged]?.replaceAll('\t', ' '.repeat(8)) ?? '';

  await maintainer.run(['switch', '--quiet', 'main']);
  await commitAll(maintainer, [...SINCE_RELEASE, ...LANDED]);
  // So that the Export tab starts with what the user has applied.
  await maintainer.run(['remote', 'add', '--track=main', 'origin', root]);
  await maintainer.run(['update-ref', 'refs/remotes/origin/main', 'HEAD']);
  await maintainer.run(['branch', '--quiet', '--set-upstream-to=origin/main']);
  await readCommitter(await openRepository(root, unplacedEnvironment())).catch(async () => {
    await maintainer.run(['config', 'user.name', MAINTAINER.name]);
    await maintainer.run(['config', 'user.email', MAINTAINER.email]);
  });
  await fillQueue(await openRepository(root, unplacedEnvironment()), mails.join(''));
  return { repository: root, files: [] };
}

async function fillQueue(repository: Repository, series: string): Promise<void> {
  const topics = listMail(await readCommitter(repository), Math.floor(Date.now() / 1000));
  const store = Store.open(storeFolderOf(repository));
  try {
    for (const { mails, triage } of [{ mails: series, triage: undefined }, ...topics]) {
      const adding = new Adding(store);
      await adding.add(readLetters({ name: 'the sample', content: toBuffer(mails) }, { literal: false }));
      const { seriesIds } = await adding.finish();
      if (triage) triageTopics(store, seriesIds, triage);
    }
  } finally {
    store.close();
  }
}

async function commitAll(git: Git, commits: SampleCommit[], signOff = false): Promise<string[]> {
  const ids: string[] = [];
  for (const { message, edits } of commits) {
    for (const [path, from, to] of edits) {
      const file = join(git.cwd, path);
      writeAtomically(
        file,
        (readIfPresent(file)?.toString() ?? '').replace(from, () => to),
      );
    }
    await git.run(['add', '--all']);
    await git.run(['commit', '--quiet', '--file=-', ...(signOff ? ['--signoff'] : [])], { input: message });
    ids.push(await git.line(['rev-parse', 'HEAD']));
  }
  return ids;
}
