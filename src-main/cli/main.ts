import { version } from '../../package.json';
import { errorCode } from '../engine/problem';
import { HelpRequest } from './arguments';
import { exitCodeFor } from './exit-code';

type Loader = () => Promise<{ run(args: string[]): Promise<number> }>;

// Loaded when asked for, so that a command does not wait for the others' code.
const COMMANDS = new Map<string, Loader>([
  ['add', () => import('./queue/commands').then(({ add }) => add)],
  ['am', () => import('./am')],
  ['apply', () => import('./apply')],
  ['check', () => import('./check')],
  ['fetch', () => import('./queue/commands').then(({ fetch }) => fetch)],
  ['format-patch', () => import('./format-patch')],
  ['inspect', () => import('./inspect')],
  ['mailinfo', () => import('./mailinfo')],
  ['mailsplit', () => import('./mailsplit')],
  ['queue', () => import('./queue/commands').then(({ queue }) => queue)],
  ['send-email', () => import('./queue/commands').then(({ sendEmail }) => sendEmail)],
  ['serve', () => import('./serve')],
  ['source', () => import('./queue/commands').then(({ source }) => source)],
  ['sync', () => import('./queue/commands').then(({ sync }) => sync)],
  ['trailers', () => import('./queue/commands').then(({ trailers }) => trailers)],
]);

const HELP = `usage: patchdesk [--repo <folder>] [<file>...]    open the app
   or: patchdesk <command> [<options>]

    add            store mail in the repository's queue
    fetch          store the thread at a link or a Message-ID
    source         add, list or remove the lists and mailboxes that mail comes from
    sync           fetch the new mail of those sources
    queue          list the stored series, with whose turn it is and what has landed
    am             apply patches from a mailbox, as commits
    format-patch   write commits as mails
    send-email     send patch files, as git's sendemail.* config says
    trailers       write the Reviewed-by and the like of replies into your commits
    inspect        list the series in a mailbox, and say which patches will apply
    check          run the checks of git's config on each patch
    apply          apply a patch to files or the index, without a commit
    mailinfo       take one mail apart into author, message and patch
    mailsplit      split a mailbox into one file for each mail
    serve          serve the app to a browser on this machine

The commands take git's flags and config. "patchdesk <command> --help" lists the options.
`;

async function main(args: string[]): Promise<number> {
  const [first = '', ...rest] = args;
  if (first === '--help' || first === '-h' || first === 'help') throw new HelpRequest(HELP);
  if (first === '--version') throw new HelpRequest(`patchdesk ${version}\n`);
  const load = COMMANDS.get(first);
  return load ? (await load()).run(rest) : (await import('./open')).run(args);
}

// A reader such as `head` may leave early. The work goes on, so that no landing is cut in half.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (errorCode(error) !== 'EPIPE') process.exitCode = 128;
  });
}

void main(process.argv.slice(2))
  .catch(exitCodeFor)
  .then((code) => (process.exitCode ||= code));
