/** What carries mail away: a sendmail program, or an SMTP server. */
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { toBuffer } from '../bytes';
import type { Surroundings } from '../git/repository';
import { gitComplaint } from '../git/runner';
import { runCommand } from '../git/shell';
import { Problem } from '../problem';
import type { Prepared } from './prepare';
import type { SendSettings } from './settings';

export type Parcel = Pick<Prepared, 'envelope' | 'content'>;

export interface Receipt {
  /** Set where the server has given the mail another. */
  messageId?: string;
  /** Those whom the server refused only now, while it took the mail for the others. */
  refused?: string[];
}

export interface Transport {
  /** Throws if one of their recipients would be refused. */
  check(parcels: Parcel[]): Promise<void>;
  /** After `onLeaving`, the mail may have gone, whatever is thrown but a `Refusal`. */
  send(parcel: Parcel, onLeaving: () => void): Promise<Receipt>;
  close(): void;
}

/** The mail has certainly not gone. */
export class Refusal extends Problem {}

// In a shell, the exit code of a program that a signal has ended.
const KILLED = 128;

/** The command that sends mail, with its first arguments, if it is a program that does. */
export function sendmailIn(settings: SendSettings): [string, ...string[]] | undefined {
  const [command, server] = [settings.string('sendmailCmd'), settings.string('smtpServer')];
  if (command) return [command];
  const folders = ['/usr/sbin', '/usr/lib', ...(process.env.PATH ?? '').split(delimiter).filter(isAbsolute)];
  const program =
    server || folders.map((folder) => join(folder, 'sendmail')).find((path) => existsSync(path));
  return program && isAbsolute(program) ? ['exec', program] : undefined;
}

function throughProgram(
  { git }: Surroundings,
  settings: SendSettings,
  [command, ...first]: [string, ...string[]],
): Transport {
  return {
    check: () => Promise.resolve(),
    async send({ envelope, content }, onLeaving) {
      const sender = settings.string('envelopeSender') === undefined ? [] : ['-f', envelope.from];
      const args = [...first, ...settings.all('smtpServerOption'), ...sender, '-i', ...envelope.to];
      onLeaving();
      const result = await runCommand(git, command, args, { input: toBuffer(content) });
      if (result.code === 0) return {};
      throw new (result.code > KILLED ? Problem : Refusal)(
        'server',
        `${first[0] ?? command} failed: ${gitComplaint(result)}`,
      );
    },
    close: () => undefined,
  };
}

/** With `mayAsk`, git may prompt for a password. */
export async function openTransport(
  where: Surroundings,
  settings: SendSettings,
  mayAsk: boolean,
): Promise<Transport> {
  const program = sendmailIn(settings);
  if (program) return throughProgram(where, settings, program);
  return (await import('./smtp')).openSmtp(where, settings, mayAsk);
}
