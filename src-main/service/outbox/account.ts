/** The form that sets sending up. It reads and writes git's own `sendemail.*`. */
import type { Account, SendingSetup } from '../../../shared/api/outbox';
import { toText } from '../../engine/bytes';
import { writeConfig } from '../../engine/git/config';
import type { Surroundings } from '../../engine/git/repository';
import { personIn, showPerson } from '../../engine/mail/recipients';
import { Problem } from '../../engine/problem';
import { prepareMails, senderIn } from '../../engine/send/prepare';
import { SendSettings } from '../../engine/send/settings';
import { serverIn } from '../../engine/send/smtp-settings';
import { openTransport, sendmailIn } from '../../engine/send/transport';
import { keepPassword } from '../../engine/sources/credentials';
import { withoutTerminal } from '../common/without-terminal';

export async function sendingSetup(where: Surroundings): Promise<SendingSetup> {
  const { config, git } = where;
  const settings = new SendSettings(config);
  const [{ host, port, encryption }, program] = [serverIn(settings), sendmailIn(settings)];
  const hasServer = !program && Boolean(settings.string('smtpServer') ?? settings.string('smtpServerPort'));
  const [from, local] = await Promise.all([
    senderIn(where, settings).then(showPerson, () => ''),
    git.optionalLine([
      'config',
      '--local',
      '--name-only',
      '--get-regexp',
      '^sendemail\\.(.*\\.)?(smtpserver|sendmailcmd)$',
    ]),
  ]);
  return {
    account: {
      ...(hasServer
        ? { server: host, port: String(port), encryption }
        : { server: '', port: '587', encryption: 'tls' }),
      ...{ from, user: settings.string('smtpUser') ?? '', password: '', isLocal: Boolean(local) },
    },
    isReady: hasServer || program !== undefined,
    program: program?.at(-1),
    keepsPasswords: config.entries.some(([key, value]) => /^credential\.(.*\.)?helper$/.test(key) && value),
    bcc: settings.all('bcc'),
  };
}

function keysOf(account: Account): Record<string, string> {
  const [from, server, user] = [account.from.trim(), account.server.trim(), account.user.trim()];
  if (/[\0-\x1f]/.test(from + user)) throw new Problem('input', 'a field holds a line end');
  if (!personIn(from))
    throw new Problem('input', `"${from}" is no address`, ['Write the sender as Name <name@host>.']);
  if (!/^[\w.-]+$|^[\da-f]*:[\da-f]*:[\da-f:]*$/i.test(server))
    throw new Problem('input', `"${server}" is no name of a server`, [
      'Write it like smtp.example.org, and the port in its own field.',
    ]);
  const smtpEncryption = account.encryption === 'none' ? '' : account.encryption;
  return { from, smtpServer: server, smtpServerPort: account.port.trim(), smtpEncryption, smtpUser: user };
}

function settingsOf({ config }: Surroundings, account: Account): SendSettings {
  const entries = Object.entries({
    ...keysOf(account),
    sendmailCmd: '',
    ...(account.password && { smtpPass: account.password }),
  });
  return new SendSettings(
    config,
    Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), [value]])),
  );
}

export async function saveAccount(where: Surroundings, account: Account): Promise<void> {
  const { login } = serverIn(settingsOf(where, account));
  const settings = new SendSettings(where.config);
  const winning = ['sendmailCmd', ...(account.password ? ['smtpPass'] : [])].find((key) =>
    settings.string(key),
  );
  if (winning)
    throw new Problem(
      'exists',
      `git config has sendemail.${winning}, which would be used in place of this form`,
      ['Remove it there first.'],
    );
  const section = settings.identity ? `sendemail.${settings.identity}` : 'sendemail';
  const scope = account.isLocal ? 'local' : 'global';
  for (const [key, value] of Object.entries(keysOf(account)))
    await writeConfig(where.git, scope, `${section}.${key}`, [value]);
  if (login && account.password) await keepPassword(where, login, account.password);
}

/** Saves nothing. */
export async function testAccount(where: Surroundings, account: Account): Promise<{ sentTo: string }> {
  const settings = settingsOf(where, account);
  settings.overrides.bcc = [];
  const { email } = await senderIn(where, settings);
  const content = `To: ${email}\nSubject: A test from patchdesk\n\nSending works.\n`;
  const mails = await prepareMails(where, settings, [{ name: 'test', content }], { kind: 'answers' });
  const transport = await openTransport(withoutTerminal(where), settings, false);
  try {
    await transport.check(mails);
    for (const mail of mails) await transport.send(mail, () => undefined);
  } finally {
    transport.close();
  }
  return { sentTo: toText(email) };
}
