import { writeFileSync } from 'node:fs';
import { toByteString } from '../engine/bytes';
import { oneOf } from '../engine/git/config';
import { lookAround } from '../engine/git/repository';
import {
  type MailinfoOptions,
  QUOTED_CR_ACTIONS,
  describeMailInfo,
  readMailInfo,
} from '../engine/mail/mailinfo';
import { configuredAmOptions, mailinfoOptionsFor } from '../engine/plan/options';
import { Problem, orProblem } from '../engine/problem';
import { type Command, UsageError, option, parseArguments, toggle, withoutDashes } from './arguments';
import { printError, printProblem, readStandardInput, writeData } from './terminal';

export async function run(args: string[]): Promise<number> {
  const surroundings = await lookAround(process.cwd());
  const defaults = mailinfoOptionsFor(
    { ...configuredAmOptions(surroundings), messageId: false },
    surroundings,
  );
  const options: MailinfoOptions = { ...defaults };
  const command: Command = {
    usage: ['patchdesk mailinfo [<options>] <message-file> <patch-file> < mail'],
    options: [
      option('-k', 'keep the subject as it is', () => (options.keepSubject = 'all')),
      option(
        '-b',
        'keep the [brackets] that do not say PATCH',
        () => options.keepSubject === 'none' && (options.keepSubject = 'non-patch'),
      ),
      toggle('-m, --message-id', 'add the Message-ID to the message', (on) => {
        options.messageIdTrailer = on ? surroundings.version.messageIdHeader : undefined;
      }),
      option(
        '-u',
        "convert to the repository's encoding (the default)",
        () => (options.charset = defaults.charset),
      ),
      option('-n', 'convert nothing', () => (options.charset = undefined)),
      option('--encoding <charset>', 'convert to this charset', (charset) => (options.charset = charset)),
      toggle('--scissors', 'drop all above a scissors line', (on) => (options.scissors = on)),
      option(
        '--quoted-cr <action>',
        'nowarn, warn or strip',
        (action) => (options.quotedCr = oneOf(action, QUOTED_CR_ACTIONS, '--quoted-cr')),
      ),
      toggle(
        '--inbody-headers',
        'let From, Subject and Date in the body count (the default)',
        (on) => (options.ignoreInBodyHeaders = !on),
      ),
    ],
  };
  const [messageFile, patchFile, extra] = withoutDashes(parseArguments(args, command));
  if (!messageFile || !patchFile || extra)
    throw new UsageError('name one file for the message and one for the patch', command);

  const mail = toByteString(await readStandardInput());
  const info = orProblem(() => readMailInfo(mail, options));
  if (info instanceof Problem) {
    printProblem(info, 'error');
    return 1;
  }
  for (const warning of info.warnings) printError(`warning: ${warning}`);
  writeFileSync(messageFile, info.body, 'latin1');
  writeFileSync(patchFile, info.patch, 'latin1');
  writeData(describeMailInfo(info));
  return 0;
}
