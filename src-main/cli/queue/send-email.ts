import { counted } from '../../../shared/words';
import { fromText } from '../../engine/bytes';
import { oneOf } from '../../engine/git/config';
import { type Surroundings, lookAround } from '../../engine/git/repository';
import { readHeaders } from '../../engine/mail/headers';
import { showPerson } from '../../engine/mail/recipients';
import { parseIdentity } from '../../engine/objects/commit';
import { Problem } from '../../engine/problem';
import { digestOf } from '../../engine/queue/diff-print';
import { mailFilesAt } from '../../engine/send/files';
import { type Prepared, prepareMails } from '../../engine/send/prepare';
import { SendSettings } from '../../engine/send/settings';
import { openStore, ownAddresses, storeFolderOf } from '../../engine/store/desk';
import {
  batchesIn,
  enqueue,
  forgetBatch,
  isBeingSent,
  mailsOfBatch,
  requireIdle,
  saveMail,
} from '../../engine/store/outbox';
import { sendBatch, settleUnknown } from '../../engine/store/sending';
import type { Store } from '../../engine/store/store';
import { dataFolder } from '../../service/settings/stored-settings';
import { printError, printHints, printLine } from '../terminal';
import { agreesTo } from './question';
import { type SendInvocation, parseSendArguments } from './send-flags';

const CONFIRMATIONS = ['always', 'auto', 'cc', 'compose', 'never'] as const;

function describe({ envelope, content }: Prepared): void {
  printLine(
    fromText([`MAIL FROM:<${envelope.from}>`, ...envelope.to.map((to) => `RCPT TO:<${to}>`)].join('\n')),
  );
  printLine(`${content.slice(0, content.indexOf('\n\n'))}\n`);
}

function mustAsk(settings: SendSettings, mails: Prepared[]): boolean {
  const when = oneOf(settings.string('confirm') || 'always', CONFIRMATIONS, 'sendemail.confirm');
  const named = settings.all('cc').join().toLowerCase();
  const isFound = (person: string): boolean => !named.includes(person.replace(/.*<|>/g, '').toLowerCase());
  return (
    when === 'always' || ((when === 'auto' || when === 'cc') && mails.some(({ cc }) => cc.some(isFound)))
  );
}

/** git sends as the author of a new commit, where that is not its committer. */
async function nameSender({ git }: Surroundings, settings: SendSettings): Promise<void> {
  const author = settings.string('from') ? undefined : await git.optionalLine(['var', 'GIT_AUTHOR_IDENT']);
  if (author) settings.overrides.from = [showPerson(parseIdentity(fromText(author)))];
}

async function send(
  store: Store,
  where: Surroundings,
  invocation: SendInvocation,
  keepsCopies: boolean,
): Promise<number> {
  const { paths, overrides, inReplyTo, force, dryRun, quiet, unknown } = invocation;
  const [files, settings] = [mailFilesAt(paths), new SendSettings(where.config, overrides)];
  await nameSender(where, settings);
  const key = digestOf(files.map(({ content }) => content).join('\0'));
  const sameFiles = (): ReturnType<typeof batchesIn> => batchesIn(store).filter((batch) => batch.key === key);
  const [earlier] = sameFiles();
  if (earlier && unknown && !dryRun)
    settleUnknown(store, earlier.id, unknown === 'sent' ? 'sent' : 'waiting', keepsCopies);
  const before = earlier ? mailsOfBatch(store, requireIdle(store, earlier.id)) : [];
  const messageIds = before.map(({ messageId }) => messageId);
  const mails = await prepareMails(where, settings, files, { kind: 'patches', inReplyTo, force, messageIds });
  const due = mails.filter((_, index) => (before[index]?.state ?? 'waiting') === 'waiting');

  if (due.length < mails.length)
    printError(
      `note: an earlier try left ${due.length} of these ${mails.length} mails to send. They go on in its thread.`,
    );
  if (files.some(({ content }) => readHeaders(content).headers.some(({ name }) => name === 'bcc')))
    printError('warning: a Bcc header in a file is left out, and names no recipient. Use --bcc.');
  const asks = !dryRun && due.length > 0 && mustAsk(settings, due);
  if (!quiet || asks) due.forEach(describe);
  if (dryRun) {
    for (const { subject } of due) printLine(fromText(`Dry-Sent ${subject}`));
    return 0;
  }
  if (asks && !(await agreesTo(`Send ${counted(due.length, 'mail')}?`))) {
    printError('Nothing was sent.');
    if (!process.stdin.isTTY) printHints(['--confirm=never sends without asking.']);
    return 1;
  }

  const id = store.change(() => {
    if (sameFiles()[0]?.id !== earlier?.id)
      throw new Problem('busy', 'another patchdesk is sending these files');
    if (!earlier) return enqueue(store, { title: mails[0]?.subject ?? '', overrides, key }, mails);
    // The recipients may have been mended since.
    for (const [index, mail] of mailsOfBatch(store, requireIdle(store, earlier.id)).entries())
      if (mail.state === 'waiting') saveMail(store, { ...mail, ...mails[index] });
    return earlier.id;
  });
  const onSent = ({ subject }: Prepared): void => printLine(fromText(`Sent ${subject}`));
  const doubtful = await sendBatch(store, where, id, {
    isRequested: true,
    overrides,
    keepsCopies,
    onSent,
  }).catch((error: unknown) => {
    const [batch] = sameFiles();
    const states = batch ? mailsOfBatch(store, batch).map(({ state }) => state) : [];
    const isUntouched = states.every((state) => state === 'waiting');
    if (batch && !isBeingSent(batch) && (isUntouched || states.every((state) => state === 'sent')))
      forgetBatch(store, id);
    const gone = states.filter((state) => state === 'sent').length;
    if (error instanceof Problem && gone < states.length)
      error.hints.push(
        isUntouched
          ? 'Nothing was sent.'
          : `${gone} of ${states.length} mails have gone. The same command goes on with the rest.`,
      );
    throw error;
  });
  for (const { subject } of doubtful)
    printError(`warning: it is unknown whether "${subject}" has gone, so it was not sent again.`);
  if (doubtful.length > 0)
    printHints(['Look for it on the list. Then add --unknown=resend or --unknown=sent to the same command.']);
  return doubtful.length > 0 ? 1 : 0;
}

export async function runSendEmail(args: string[]): Promise<number> {
  const invocation = parseSendArguments(args);
  const { repository: found, ...outside } = await lookAround(process.cwd());
  const repository = found instanceof Problem ? undefined : found;
  const { store } = await openStore(
    repository ? storeFolderOf(repository) : dataFolder(),
    ownAddresses(outside.config),
    repository?.share,
  );
  try {
    return await send(store, repository ?? outside, invocation, repository !== undefined);
  } finally {
    store.close();
  }
}
