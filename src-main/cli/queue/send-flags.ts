import type { Overrides } from '../../engine/send/settings';
import { type Command, UsageError, option, parseArguments, toggle, withoutDashes } from '../arguments';

export interface SendInvocation {
  paths: string[];
  overrides: Overrides;
  inReplyTo?: string;
  force: boolean;
  dryRun: boolean;
  quiet: boolean;
  unknown?: string;
}

/** Each flag, the key of `sendemail.` that it replaces, and what it is for. */
const VALUES = [
  ['--from <address>', 'from', 'the sender'],
  ['--reply-to <address>', 'replyto', 'where replies are to go'],
  ['--identity <name>', 'identity', 'use the keys sendemail.<name>.*'],
  ['--to-cmd <command>', 'tocmd', 'prints more To addresses for a patch file'],
  ['--cc-cmd <command>', 'cccmd', 'prints more Cc addresses for a patch file'],
  ['--header-cmd <command>', 'headercmd', 'prints more headers for a patch file'],
  ['--envelope-sender <address>', 'envelopesender', 'where bounces go; "auto" for the sender'],
  ['--transfer-encoding <encoding>', 'transferencoding', 'auto, 7bit, 8bit, quoted-printable or base64'],
  ['--8bit-encoding <charset>', 'assume8bitencoding', 'for text that declares none; UTF-8 by default'],
  ['--sendmail-cmd <command>', 'sendmailcmd', 'send through this command'],
  ['--smtp-server <host>', 'smtpserver', 'a host, or the absolute path of a sendmail program'],
  ['--smtp-server-port <port>', 'smtpserverport', "the server's port"],
  ['--smtp-encryption <kind>', 'smtpencryption', 'ssl for TLS from the start, tls for STARTTLS'],
  ['--smtp-ssl-cert-path <path>', 'smtpsslcertpath', 'the authorities to trust'],
  ['--smtp-ssl-client-cert <path>', 'smtpsslclientcert', "the client's certificate"],
  ['--smtp-ssl-client-key <path>', 'smtpsslclientkey', "the client's key"],
  ['--smtp-domain <name>', 'smtpdomain', 'our name in EHLO'],
  ['--smtp-user <user>', 'smtpuser', 'log in as this user'],
  ['--smtp-pass <password>', 'smtppass', 'in place of git credential'],
  ['--smtp-auth <mechanisms>', 'smtpauth', 'those that may be used, or "none"'],
  ['--batch-size <n>', 'smtpbatchsize', 'log in again after so many mails'],
  ['--relogin-delay <seconds>', 'smtprelogindelay', 'and wait so long before that'],
  ['--confirm <when>', 'confirm', 'ask before sending: always (the default), auto, cc, compose or never'],
] as const;

const LISTS = [
  ['--to <addresses>', 'to', 'recipients'],
  ['--cc <addresses>', 'cc', 'recipients of a copy'],
  ['--bcc <addresses>', 'bcc', 'recipients whom no header names'],
  [
    '--suppress-cc <kind>',
    'suppresscc',
    'copy no author, self, cc, bodycc, sob, misc-by, cccmd, body or all',
  ],
  ['--smtp-server-option <option>', 'smtpserveroption', 'an argument for the sendmail program'],
] as const;

const SWITCHES = [
  ['--thread', 'thread', 'each mail replies to the first'],
  ['--chain-reply-to', 'chainreplyto', 'each mail replies to the one before'],
  ['--suppress-from', 'suppressfrom', 'send no copy to yourself'],
  ['--signed-off-by-cc, --signed-off-cc', 'signedoffbycc', 'copy those who signed off'],
  ['--to-cover', 'tocover', "give the first mail's To to all"],
  ['--cc-cover', 'cccover', "give the first mail's Cc to all"],
  ['--validate', 'validate', 'run the sendemail-validate hook'],
] as const;

export function parseSendArguments(args: string[]): SendInvocation {
  const invocation: SendInvocation = { paths: [], overrides: {}, force: false, dryRun: false, quiet: false };
  const { overrides } = invocation;
  const set = (key: string, ...values: string[]): void => void (overrides[key] = values);
  const command: Command = {
    usage: ['patchdesk send-email [<options>] (<file> | <folder>)...'],
    options: [
      ...LISTS.map(([flag, key, help]) =>
        option(
          flag,
          help,
          (value) => set(key, ...(overrides[key] ?? []), value),
          () => set(key),
        ),
      ),
      ...VALUES.map(([flag, key, help]) =>
        option(
          flag,
          help,
          (value) => set(key, value),
          () => set(key, key === 'smtpauth' ? 'none' : ''),
        ),
      ),
      ...SWITCHES.map(([flag, key, help]) => toggle(flag, help, (on) => set(key, String(on)))),
      option('--smtp-ssl', 'the same as --smtp-encryption=ssl', () => set('smtpencryption', 'ssl')),
      option(
        '--in-reply-to <Message-ID>',
        'the mail that the first one answers',
        (id) => (invocation.inReplyTo = id),
      ),
      option(
        '--unknown <what>',
        'for a mail that may have gone: "resend" it, or take it as "sent"',
        (what) => (invocation.unknown = what),
      ),
      toggle('--dry-run', 'show the mails, and send nothing', (on) => (invocation.dryRun = on)),
      toggle(
        '--force',
        'send a cover letter that still has its placeholder',
        (on) => (invocation.force = on),
      ),
      toggle('--quiet', 'print one line for each mail', (on) => (invocation.quiet = on)),
    ],
    // These ask for what is done anyway.
    otherFlag: (flag) => /^--no-(annotate|xmailer|format-patch|mailmap)$/.test(flag),
  };
  invocation.paths = withoutDashes(parseArguments(args, command));
  if (invocation.paths.length === 0) throw new UsageError('no patch files are named', command);
  if (!/^(resend|sent|)$/.test(invocation.unknown ?? ''))
    throw new UsageError('--unknown takes "resend" or "sent"', command);
  // A flag that names one way of sending wins over the config's other way.
  if (overrides.smtpserver && !overrides.sendmailcmd) set('sendmailcmd');
  return invocation;
}
