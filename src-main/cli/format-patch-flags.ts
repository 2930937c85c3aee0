import { readFileSync } from 'node:fs';
import {
  COVER_FROM_DESCRIPTION,
  type FormatOptions,
  THREAD_STYLES,
  addHeader,
} from '../engine/export/options';
import type { RevisionQuery } from '../engine/export/selection';
import { oneOf } from '../engine/git/config';
import { requireCount } from '../engine/plan/apply-options';
import { Problem } from '../engine/problem';
import { type Command, type Option, option, optionalValue, parseArguments, toggle } from './arguments';

export interface FormatInvocation {
  query: RevisionQuery;
  stdout?: boolean;
  outputFile?: string;
  outputDirectory?: string;
  quiet?: boolean;
}

// Flags that go to git as they are: those that shape a diff, and those that choose commits.
const DIFF_FLAG =
  /^(-[MBCDUWabwlOIR]|--(no-)?(unified|find-|break-|renames|rename-empty|irreversible|minimal|patience|histogram|anchored|diff-algorithm|indent-heuristic|stat|numstat|shortstat|dirstat|compact-summary|summary|raw|patch|full-index|abbrev|text|ignore-(space|all|blank|cr|matching|submodules)|inter-hunk|function-context|(src|dst|default|line)-prefix|prefix|relative|ext-diff|textconv|submodule|diff-filter|color|output-indicator))/;
const WALK_FLAG =
  /^--(max-count|skip|since|after|until|before|author|committer|grep|invert-grep|all-match|regexp-ignore-case|first-parent|no-merges|cherry-pick|right-only|left-only|topo-order|date-order|author-date-order|ancestry-path|full-history|no-walk)\b/;

/** Changes `options`, which start as the config has them. */
export function parseFormatArguments(
  args: string[],
  options: FormatOptions,
  gitVersion: string,
): FormatInvocation {
  const query: RevisionQuery = { words: [], walkFlags: [], fromRoot: false, ignoreIfInUpstream: false };
  const invocation: FormatInvocation = { query };
  const typed = new Set<string>();
  const noting = (known: Option): Option => ({
    ...known,
    set: (value) => {
      typed.add(known.long[0] ?? '');
      known.set(value);
    },
  });
  let coverLetter: boolean | undefined;

  const command: Command = {
    usage: ['patchdesk format-patch [<options>] [<diff options>] [<since> | <range> | -<n>] [-- <path>...]'],
    options: [
      option('--root', 'take a single revision with all its history', () => (query.fromRoot = true)),
      toggle(
        '--ignore-if-in-upstream',
        'leave out the changes that upstream has',
        (on) => (query.ignoreIfInUpstream = on),
      ),
      option('--always', 'include commits that change nothing', () => (options.includeEmpty = true)),
      option('--encoding <charset>', 'the charset of the messages', (name) => (options.encoding = name)),
      ...outputFlags(options, invocation),
      ...mailFlags(options, gitVersion),
      toggle('--cover-letter', 'write a cover letter', (on) => (coverLetter = on)),
      ...coverFlags(options),
    ].map(noting),
    otherFlag: (flag, nextWord) => {
      if (/^--(name-only|name-status|check|remerge-diff)$/.test(flag))
        throw new Problem('usage', `${flag} does not make sense`);
      if (/^--(pretty|format)=(email|mboxrd)$/.test(flag)) options.mboxrd = flag.endsWith('mboxrd');
      else if (/^-\d+$/.test(flag)) query.walkFlags.push(`--max-count=${flag.slice(1)}`);
      // Merges are never formatted, so asking for their diffs changes nothing.
      else if (flag === '-m') return true;
      else if (WALK_FLAG.test(flag)) query.walkFlags.push(flag);
      else if (DIFF_FLAG.test(flag)) options.diffFlags.push(/^-[OIl]$/.test(flag) ? flag + nextWord() : flag);
      else return false;
      return true;
    },
  };
  query.words = parseArguments(args, command);

  const comparesVersions = (options.interdiff ?? options.rangeDiff) && options.coverLetter === undefined;
  options.coverLetter =
    coverLetter ?? (typed.has('commit-list-format') || (comparesVersions ? 'auto' : options.coverLetter));
  const outputs = ['stdout', 'output', 'output-directory']
    .filter((name) => typed.has(name))
    .map((name) => `'--${name}'`);
  const conflict =
    (outputs.length > 1 && outputs.join(' and ')) ||
    (options.keepSubject && typed.has('numbered') && "'-n' and '-k'") ||
    (options.keepSubject &&
      (typed.has('subject-prefix') || options.rfc) &&
      "'--subject-prefix/--rfc' and '-k'");
  if (conflict) throw new Problem('usage', `options ${conflict} cannot be used together`);
  if (options.creationFactor !== undefined && !options.rangeDiff) {
    throw new Problem('usage', "the option '--creation-factor' requires '--range-diff'");
  }
  return invocation;
}

function outputFlags(options: FormatOptions, invocation: FormatInvocation): Option[] {
  return [
    option('-o, --output-directory <folder>', 'write the files there', (folder) => {
      if (invocation.outputDirectory !== undefined) throw new Problem('usage', 'two output directories?');
      invocation.outputDirectory = folder;
    }),
    toggle('--stdout', 'print one mailbox', (on) => (invocation.stdout = on)),
    option('--output <file>', 'write one mailbox', (file) => (invocation.outputFile = file)),
    toggle('-q, --quiet', 'do not print the names of the files', (on) => (invocation.quiet = on)),
    toggle('--progress', 'accepted, and ignored', () => undefined),
    option('-n, --numbered', 'write [PATCH n/m] even for one patch', () => (options.numbered = true)),
    option('-N, --no-numbered', 'write [PATCH] even for several', () => (options.numbered = false)),
    option(
      '--start-number <n>',
      'number from <n>',
      (start) => (options.startNumber = requireCount(start, '--start-number')),
    ),
    toggle('--numbered-files', 'name the files 1, 2, …', (on) => (options.numberedFiles = on)),
    option('--suffix <suffix>', 'end the names with this, not .patch', (suffix) => (options.suffix = suffix)),
    option('--filename-max-length <n>', 'shorten the names to <n>', (length) => {
      options.filenameMaxLength = requireCount(length, '--filename-max-length');
    }),
    toggle(
      '--zero-commit',
      'put zeros for the commit ID in the first line',
      (on) => (options.zeroCommit = on),
    ),
    option(
      '--signature <text>',
      'end each mail with this',
      (text) => (options.signature = text),
      () => (options.signature = ''),
    ),
    option(
      '--signature-file <file>',
      'end each mail with that file',
      (file) => (options.signature = readFileSync(file, 'utf8')),
    ),
    option('-p, --no-stat', 'leave out the diffstat', () => (options.stat = false)),
    toggle('--binary', 'include the data of binary files (the default)', (on) => (options.binary = on)),
  ];
}

function mailFlags(options: FormatOptions, gitVersion: string): Option[] {
  const attach =
    (disposition: 'attachment' | 'inline') =>
    (boundary = gitVersion) =>
      (options.attach = { boundary, disposition });
  return [
    option('-k, --keep-subject', 'do not add [PATCH]', () => (options.keepSubject = true)),
    toggle('-s, --signoff', 'add your Signed-off-by trailer', (on) => (options.signOff = on)),
    option(
      '--subject-prefix <prefix>',
      'write [<prefix>], not [PATCH]',
      (prefix) => (options.subjectPrefix = prefix),
    ),
    option(
      '-v, --reroll-count <n>',
      'mark the series as version <n>',
      (version) => (options.reroll = version),
    ),
    optionalValue(
      '--rfc[=<word>]',
      'put RFC, or <word>, before the prefix',
      (word = 'RFC') => (options.rfc = word),
      () => (options.rfc = undefined),
    ),
    option(
      '--to <address>',
      'add a recipient',
      (address) => options.to.push(address),
      () => (options.to = []),
    ),
    option(
      '--cc <address>',
      'add a recipient of a copy',
      (address) => options.cc.push(address),
      () => (options.cc = []),
    ),
    option(
      '--add-header <header>',
      'add a header',
      (header) => addHeader(options, header),
      () => Object.assign(options, { headers: [], to: [], cc: [] }),
    ),
    optionalValue(
      '--from[=<sender>]',
      'send as you, or <sender>, and name the author in the body',
      (sender) => (options.from = sender ?? true),
      () => (options.from = false),
    ),
    toggle(
      '--force-in-body-from',
      'name the author in the body even if that is the sender',
      (on) => (options.forceInBodyFrom = on),
    ),
    optionalValue(
      '--thread[=<shallow|deep>]',
      'make the mails one thread',
      (style = 'shallow') => (options.thread = oneOf(style, THREAD_STYLES, '--thread')),
      () => (options.thread = false),
    ),
    option('--in-reply-to <message-id>', 'reply to that mail', (id) => (options.inReplyTo = id)),
    optionalValue(
      '--attach[=<boundary>]',
      'attach the diff',
      attach('attachment'),
      () => (options.attach = undefined),
    ),
    optionalValue('--inline[=<boundary>]', 'attach the diff, to be shown inline', attach('inline')),
    option(
      '--notes[=<ref>]',
      "put the commits' notes below the ---",
      (ref) => options.notesRefs.push(ref),
      () => (options.notesRefs = []),
    ),
    option(
      '--base <commit|auto>',
      'record the commit that the series applies to',
      (base) => (options.base = base),
      () => (options.base = undefined),
    ),
    toggle(
      '--encode-email-headers',
      'encode headers that are not ASCII (the default)',
      (on) => (options.encodeHeaders = on),
    ),
  ];
}

function coverFlags(options: FormatOptions): Option[] {
  return [
    option(
      '--cover-from-description <mode>',
      "what the branch's description fills: message, subject, auto or none",
      (mode) => {
        options.coverFromDescription = oneOf(mode, COVER_FROM_DESCRIPTION, '--cover-from-description');
      },
    ),
    option(
      '--description-file <file>',
      "use that file, not the branch's description",
      (file) => (options.description = readFileSync(file, 'utf8')),
    ),
    option(
      '--commit-list-format <format>',
      'shortlog, modern, or log: and a format',
      (format) => (options.commitListFormat = format),
    ),
    option(
      '--range-diff <previous>',
      'compare with an earlier version, patch by patch',
      (range) => (options.rangeDiff = range),
      () => (options.rangeDiff = undefined),
    ),
    option(
      '--interdiff <previous>',
      'compare with an earlier version, as one diff',
      (tip) => (options.interdiff = tip),
      () => (options.interdiff = undefined),
    ),
    option('--creation-factor <percent>', 'how readily the range-diff pairs patches', (percent) => {
      options.creationFactor = requireCount(percent, '--creation-factor');
    }),
  ];
}
