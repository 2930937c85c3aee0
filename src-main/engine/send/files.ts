/** The mails in the files and folders that a user names. Their bytes are sent as they are. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { unlessMissing } from '../files';
import { decodeFile } from '../input/decode';
import { lineEndsOf } from '../input/recognise';
import { holdsDiff } from '../mail/letter';
import { isMboxrd, splitMbox, unescapeMboxrd } from '../mail/mbox';
import { Problem } from '../problem';
import type { MailFile } from './prepare';

function mailsInFile(name: string): MailFile[] {
  const content = decodeFile(fs.readFileSync(name), name);
  const mails = splitMbox(content, true);
  // A separator above a mail's own diff is one that its message quotes.
  const isWhole = (mail: string): boolean => holdsDiff(mail) || /^Subject: .*\b0+\/\d+\]/m.test(mail);
  const pieces = mails.slice(0, -1).every(isWhole) ? mails : [content.toString('latin1')];
  if (pieces.length === 0) throw new Problem('input', `${name} is empty`);
  return pieces.map((mail) => ({
    name,
    content: lineEndsOf(isMboxrd(mail) ? unescapeMboxrd(mail) : mail, undefined),
  }));
}

export function mailFilesAt(paths: string[]): MailFile[] {
  return paths.flatMap((path) => {
    const stat = unlessMissing(() => fs.statSync(path));
    if (!stat)
      throw new Problem('input', `${path} does not exist`, [
        'To send commits, write them first with "patchdesk format-patch -o DIR".',
      ]);
    if (!stat.isDirectory()) return mailsInFile(path);
    // An editor's backup would go out as a second cover letter.
    const names = fs
      .readdirSync(path)
      .filter((name) => !/^[.#]|~$/.test(name))
      .sort();
    const files = names.map((name) => join(path, name)).filter((file) => fs.statSync(file).isFile());
    if (files.length === 0) throw new Problem('input', `the folder ${path} holds no patch files`);
    return files.flatMap(mailsInFile);
  });
}
