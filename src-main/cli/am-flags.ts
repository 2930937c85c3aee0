import { oneOf } from '../engine/git/config';
import { PATCH_FORMATS, type PatchFormat } from '../engine/mail/foreign-formats';
import { QUOTED_CR_ACTIONS } from '../engine/mail/mailinfo';
import { requireCount } from '../engine/plan/apply-options';
import { type AmOptions, EMPTY_ACTIONS, REPAIR_MODES } from '../engine/plan/options';
import { applyFlags } from './apply-flags';
import {
  type Command,
  UsageError,
  option,
  optionalValue,
  parseArguments,
  toggle,
  withoutDashes,
} from './arguments';

export type AmAction =
  | 'continue'
  | 'allow-empty'
  | 'skip'
  | 'abort'
  | 'quit'
  | 'retry'
  | 'undo'
  | 'kept'
  | 'restore'
  | 'show-raw'
  | 'show-diff';

export interface AmInvocation {
  /** Only what was typed, since a stopped run and the config supply the rest. */
  given: Partial<AmOptions> & Pick<AmOptions, 'apply'>;
  action?: AmAction;
  format?: PatchFormat;
  /** Which of the input's series to take, from 1; `true` for the only one. */
  series?: number | true;
  carriesTrailers?: boolean;
  link?: string;
  interactive?: boolean;
  resolveMessage?: string;
  keptName?: string;
  paths: string[];
}

export function parseAmArguments(args: string[]): AmInvocation {
  const given: AmInvocation['given'] = { apply: { pathRules: [] } };
  const invocation: AmInvocation = { given, paths: [] };
  let actionFlag = '';
  const choose = (action: AmAction, flag = `--${action}`): void => {
    if (invocation.action && invocation.action !== action) {
      throw new UsageError(`options '${flag}' and '${actionFlag}' cannot be used together`, command);
    }
    [invocation.action, actionFlag] = [action, flag];
  };

  const command: Command = {
    usage: [
      'patchdesk am [<options>] [(<mbox> | <Maildir> | <folder>)...]',
      'patchdesk am [<options>] (--continue | --skip | --abort | --quit | --retry | --undo)',
      'patchdesk am (--kept | --restore <name>)',
    ],
    options: [
      toggle('-3, --3way', 'merge a patch that does not apply as it stands', (on) => (given.threeWay = on)),
      toggle('-s, --signoff', 'add your Signed-off-by trailer', (on) => (given.signOff = on)),
      toggle('-q, --quiet', 'print only errors', (on) => (given.quiet = on)),
      toggle('-i, --interactive', 'ask about each patch', (on) => (invocation.interactive = on)),
      toggle(
        '-n, --no-verify',
        'skip the applypatch-msg and pre-applypatch hooks',
        (on) => (given.verify = !on),
      ),
      option(
        '--repair <mode>',
        'mend damaged mail: proven (the default), all or never',
        (mode) => (given.repair = oneOf(mode, REPAIR_MODES, '--repair')),
      ),
      optionalValue(
        '--series[=<n>]',
        'take the newest version of the series, in order, with the trailers from replies',
        (number) => {
          invocation.series = number === undefined ? true : requireCount(number, '--series');
        },
      ),
      toggle(
        '--carry-trailers',
        'with --series, also those given to earlier versions of unchanged patches',
        (on) => (invocation.carriesTrailers = on),
      ),
      option(
        '--link <prefix>',
        'add a Link: trailer of <prefix> and the Message-ID',
        (prefix) => (invocation.link = prefix),
      ),
      toggle('-k, --keep', 'keep the subject as it is', (on) => (given.keepSubject = on ? 'all' : 'none')),
      toggle(
        '--keep-non-patch',
        'keep the [brackets] that do not say PATCH',
        (on) => (given.keepSubject = on ? 'non-patch' : 'none'),
      ),
      toggle('--keep-cr', 'keep CRs at the ends of lines', (on) => (given.keepCr = on)),
      toggle('-c, --scissors', 'drop all above a scissors line', (on) => (given.scissors = on)),
      option('--quoted-cr <action>', 'for CRs inside an encoded mail: nowarn, warn or strip', (action) => {
        given.quotedCr = oneOf(action, QUOTED_CR_ACTIONS, '--quoted-cr');
      }),
      option(
        '--empty <action>',
        'for a mail with no patch: stop, drop or keep',
        (action) => (given.empty = oneOf(action, EMPTY_ACTIONS, '--empty')),
      ),
      toggle('-m, --message-id', 'add the Message-ID to the commit message', (on) => (given.messageId = on)),
      toggle(
        '-u, --utf8',
        "convert the message to the repository's encoding (the default)",
        (on) => (given.utf8 = on),
      ),
      option(
        '--patch-format <format>',
        PATCH_FORMATS.join(', '),
        (format) => (invocation.format = oneOf(format, PATCH_FORMATS, '--patch-format')),
      ),
      toggle(
        '--rerere-autoupdate',
        'stage the resolutions that rerere reuses',
        (on) => (given.rerereAutoupdate = on),
      ),
      ...applyFlags(given.apply),
      toggle(
        '--committer-date-is-author-date',
        "date the commit at the author's date",
        (on) => (given.committerDateIsAuthorDate = on),
      ),
      toggle('--ignore-date', 'use the present time as the author date', (on) => (given.ignoreDate = on)),
      option(
        '-S, --gpg-sign[=<key>]',
        'sign the commits',
        (key) => (given.signingKey = key),
        () => (given.signingKey = false),
      ),
      option(
        '--resolvemsg <message>',
        'print this at a stop, instead of the hints',
        (message) => (invocation.resolveMessage = message),
      ),
      option('-r, --continue, --resolved', 'commit what is staged for the stopped patch, and go on', () =>
        choose('continue'),
      ),
      option('--allow-empty', 'record the stopped mail as an empty commit, and go on', () =>
        choose('allow-empty'),
      ),
      option('--skip', 'leave out the stopped patch, and go on', () => choose('skip')),
      option('--retry', 'try the stopped patch again', () => choose('retry')),
      option('--abort', 'put the branch back; also mends a run that was killed', () => choose('abort')),
      option('--quit', 'end the run, and leave everything as it is', () => choose('quit')),
      option('--undo', 'take back the last finished apply', () => choose('undo')),
      option('--kept', 'list the work that was kept from being overwritten', () => choose('kept')),
      option('--restore <name>', 'bring kept work back into the work tree', (name) => {
        choose('restore');
        invocation.keptName = name;
      }),
      optionalValue(
        '--show-current-patch[=<raw|diff>]',
        'print the stopped mail, or its diff',
        (part = 'raw') => {
          choose(
            `show-${oneOf(part, ['raw', 'diff'], '--show-current-patch')}`,
            `--show-current-patch=${part}`,
          );
        },
      ),
    ],
    // git still accepts this, and ignores it.
    otherFlag: (flag) => flag === '-b' || flag === '--binary',
  };
  invocation.paths = withoutDashes(parseArguments(args, command));
  return invocation;
}
