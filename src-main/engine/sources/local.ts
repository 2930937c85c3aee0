/** What another program keeps on this machine: a Maildir, an mbox, a folder of patches, or public-inbox's git folders. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Source } from '../../../shared/sources';
import { toByteString } from '../bytes';
import { readIfPresent, unlessMissing } from '../files';
import { isMaildir, maildirFiles, patchFolderFiles } from '../input/folders';
import { readLettersInPieces } from '../input/read';
import { lettersInMail } from '../input/recognise';
import { headerValue, readHeaders } from '../mail/headers';
import type { Letter } from '../mail/letter';
import { Problem } from '../problem';
import { type Epochs, countCommits, epochsIn, syncEpochs } from './epochs';
import { type Estimate, type Intake, startOf } from './intake';
import { type MboxCursor, syncMbox } from './mbox-tail';

interface Cursor {
  /** Files that last changed before this have been read, in milliseconds. */
  changedAt?: number;
  mbox?: MboxCursor;
  epochs?: Epochs;
}

const FILES_AT_A_TIME = 200;
// File times are coarse on some systems.
const SLACK_MILLISECONDS = 2000;
const SETTLING_MILLISECONDS = 300;

const statOf = (path: string): fs.Stats | undefined => unlessMissing(() => fs.statSync(path));

/** Changes when there may be new mail. It is cheap enough to be asked every few seconds. */
export function stampOfLocal(path: string): string {
  const inEpochs = epochsIn(path).flatMap((folder) =>
    ['refs/heads', 'packed-refs', 'FETCH_HEAD'].map((name) => join(folder, name)),
  );
  return [path, join(path, 'new'), join(path, 'cur'), ...inEpochs]
    .map(statOf)
    .map((stat) => `${stat?.mtimeMs} ${stat?.size}`)
    .join();
}

function requirePresent(path: string): fs.Stats {
  const stat = statOf(path);
  if (stat) return stat;
  throw new Problem('not-found', `${path} does not exist`, ['It may be on a disk that is not mounted.']);
}

const filesOf = (folder: string): string[] =>
  isMaildir(folder) ? maildirFiles(folder) : patchFolderFiles(folder);

/** Half a mail must not be stored, so a file that is being written is waited for. */
async function whenSettled(path: string): Promise<void> {
  for (let tries = 0; tries < 30; tries++) {
    const age = Date.now() - (statOf(path)?.mtimeMs ?? 0);
    if (!statOf(`${path}.lock`) && (age < -SLACK_MILLISECONDS || age > SETTLING_MILLISECONDS)) return;
    await sleep(SETTLING_MILLISECONDS);
  }
  throw new Problem('locked', `${path} is being written by another program`, [
    'It is read when that has finished.',
  ]);
}

async function syncFiles(folder: string, intake: Intake<Cursor>): Promise<void> {
  const started = Date.now() - SLACK_MILLISECONDS;
  // A file that is moved or copied in may keep its date, but not its ctime.
  const files = filesOf(folder)
    .map((path) => ({ path, changedAt: statOf(path)?.ctimeMs ?? 0 }))
    .filter(({ changedAt }) => changedAt >= (intake.cursor?.changedAt ?? 0))
    .sort((first, second) => first.changedAt - second.changedAt);
  const holdsMails = isMaildir(folder);
  while (files.length > 0) {
    const letters: Letter[] = [];
    for (const { path } of files.splice(0, FILES_AT_A_TIME)) {
      if (holdsMails) {
        // One that a mail reader has just renamed is met again under its new name.
        const content = readIfPresent(path);
        if (content?.length) letters.push(...lettersInMail(toByteString(content), { source: folder }));
        continue;
      }
      await whenSettled(path);
      for (const piece of readLettersInPieces({ path }, { literal: false, streams: true }))
        await intake.take(piece.letters);
    }
    await intake.take(letters);
    await intake.reached({ changedAt: Math.min(files[0]?.changedAt ?? started, started) });
  }
}

function isSince({ raw }: Letter, start: number): boolean {
  const date = headerValue(readHeaders(raw.slice(0, raw.indexOf('\n\n') + 1)).headers, 'date');
  return !(Date.parse(date ?? '') / 1000 < start);
}

export async function syncLocal({ location, since }: Source, given: Intake<Cursor>): Promise<void> {
  const take = (letters: Letter[]): Promise<void> =>
    given.take(since ? letters.filter((letter) => isSince(letter, startOf(since))) : letters);
  const part = <Key extends keyof Cursor>(key: Key): Intake<NonNullable<Cursor[Key]>> => ({
    ...{ take, isRequested: given.isRequested, cursor: given.cursor?.[key] ?? undefined },
    reached: (cursor) => given.reached({ [key]: cursor }),
  });
  if (!requirePresent(location).isDirectory()) {
    await whenSettled(location);
    return syncMbox(location, part('mbox'));
  }
  if (epochsIn(location).length > 0) return syncEpochs(location, part('epochs'));
  return syncFiles(location, { ...given, take });
}

export async function estimateLocal({ location, since }: Source): Promise<Estimate> {
  if (requirePresent(location).isDirectory()) {
    const count = epochsIn(location).length > 0 ? await countCommits(location) : filesOf(location).length;
    if (count === 0 && !isMaildir(location) && epochsIn(location).length === 0)
      throw new Problem(
        'input',
        `${location} is no Maildir and no public-inbox folder, and holds no patch files`,
      );
    return { count, noun: 'mail' };
  }
  let count = 0;
  for (const { letters } of readLettersInPieces({ path: location }, { literal: false, streams: true })) {
    count += letters.filter((letter) => isSince(letter, startOf(since))).length;
    await sleep(0);
  }
  return { count, noun: 'mail' };
}
