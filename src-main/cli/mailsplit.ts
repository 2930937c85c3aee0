import * as fs from 'node:fs';
import { join } from 'node:path';
import { type ByteString, toByteString } from '../engine/bytes';
import { maildirFiles } from '../engine/input/folders';
import { splitMbox, startsWithSeparator, stripCarriageReturns, unescapeMboxrd } from '../engine/mail/mbox';
import { requireCount } from '../engine/plan/apply-options';
import { Problem, asProblem } from '../engine/problem';
import { type Command, UsageError, option, parseArguments, withoutDashes } from './arguments';
import { printLine, printProblem, readStandardInput } from './terminal';

export async function run(args: string[]): Promise<number> {
  const settings = { folder: '', digits: 4, skipped: 0, allowBare: false, keepCr: false, mboxrd: false };
  const command: Command = {
    usage: ['patchdesk mailsplit [<options>] -o<folder> [(<mbox> | <Maildir>)...]'],
    options: [
      option('-o <folder>', 'where to write the mails', (folder) => (settings.folder = folder)),
      option('-b', 'take a file with no "From " line for one mail', () => (settings.allowBare = true)),
      option(
        '-d <n>',
        'digits in the file names, 3 to 9',
        (digits) => (settings.digits = requireCount(digits, '-d')),
      ),
      option(
        '-f <n>',
        'number the files from <n> + 1',
        (count) => (settings.skipped = requireCount(count, '-f')),
      ),
      option('--keep-cr', 'keep CRs at the ends of lines', () => (settings.keepCr = true)),
      option('--mboxrd', 'undo the escaping of ">From " lines', () => (settings.mboxrd = true)),
    ],
  };
  const paths = withoutDashes(parseArguments(args, command));
  // The older form names the folder last.
  if (!settings.folder && paths.length <= 2) settings.folder = paths.pop() ?? '';
  if (!settings.folder) throw new UsageError('the folder to write to is missing', command);
  if (settings.digits < 3 || settings.digits > 9)
    throw new UsageError('-d takes a number from 3 to 9', command);

  let count = 0;
  try {
    for (const path of paths.length > 0 ? paths : ['-']) {
      for (const mail of await mailsAt(path, settings.allowBare)) {
        const stripped = settings.keepCr ? mail : stripCarriageReturns(mail);
        const name = String(settings.skipped + ++count).padStart(settings.digits, '0');
        fs.writeFileSync(join(settings.folder, name), settings.mboxrd ? unescapeMboxrd(stripped) : stripped, {
          encoding: 'latin1',
          flag: 'wx',
        });
      }
    }
  } catch (error) {
    printProblem(asProblem(error), 'error');
    return 1;
  }
  printLine(String(count));
  return 0;
}

async function mailsAt(path: string, allowBare: boolean): Promise<ByteString[]> {
  if (path !== '-' && fs.statSync(path).isDirectory())
    return maildirFiles(path).map((file) => toByteString(fs.readFileSync(file)));
  const content = path === '-' ? await readStandardInput() : fs.readFileSync(path);
  const mails = splitMbox(content);
  if (mails.length === 0 && path !== '-') throw new Problem('input', `empty mbox: '${path}'`);
  if (mails.length > 0 && !allowBare && !startsWithSeparator(content)) {
    throw new Problem('input', `corrupt mailbox: ${path} does not start with a "From " line`, [
      'With -b it is taken for a single mail.',
    ]);
  }
  return mails;
}
