import * as fs from 'node:fs';
import { join } from 'node:path';
import { unlessMissing } from '../files';

const MAILDIR_FOLDERS = ['cur', 'new'];

/** "2" before "10", as Maildir's timestamps and format-patch's numbers need. */
export function inNaturalOrder(names: string[]): string[] {
  const key = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(24, '0'));
  return [...names].sort((first, second) =>
    key(first) < key(second) ? -1 : Number(key(first) > key(second)),
  );
}

function filesIn(folder: string): string[] {
  const names = unlessMissing(() => fs.readdirSync(folder)) ?? [];
  return inNaturalOrder(names.filter((name) => !name.startsWith('.')))
    .map((name) => join(folder, name))
    .filter((path) => unlessMissing(() => fs.statSync(path))?.isFile());
}

export const isMaildir = (folder: string): boolean =>
  MAILDIR_FOLDERS.some((name) => fs.existsSync(join(folder, name)));

export const maildirFiles = (folder: string): string[] =>
  MAILDIR_FOLDERS.flatMap((name) => filesIn(join(folder, name)));

/** What `format-patch -o` wrote, mails saved side by side, or the folder that Apple Mail exports a mailbox as. */
export const isPatchFileName = (path: string): boolean =>
  /\.(d?patch|diff|eml|mbox|mbx)(\.gz|\.xz|\.txt|\.base64)?$|(^|[\\/])(mbox|(v\d+-)?\d{4}-[^\\/]*\.txt)$/i.test(
    path,
  );

export const patchFolderFiles = (folder: string): string[] => filesIn(folder).filter(isPatchFileName);
