import { isUtf8 } from 'node:buffer';
import { type ByteString, fromText, toBuffer, trimEnd } from '../bytes';
import { diffCommits } from '../git/diffs';
import { readCommitter } from '../git/identity';
import { describeCommits } from '../git/log';
import { withObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import { needsCharset, onOneLine } from '../mail/header-text';
import { escapeMboxrd } from '../mail/mbox';
import { signOff } from '../mail/message';
import { type Identity, formatPerson, parseIdentity } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import { baseInfo } from './base-info';
import { type OutgoingCommit, outputCharset, readCommitAs, splitMessage } from './commit-text';
import { comparisons, notesFlags } from './comparison';
import { type CoverText, MAIL_WIDTH, describedCover, seriesSummary } from './cover-letter';
import { Envelopes } from './envelope';
import { mailFileName } from './file-names';
import { type FormatOptions, configuredDiffFlags } from './options';
import { type PatchParts, attachmentHeaders, belowMessage, signatureBlock } from './patch-body';
import type { Selection } from './selection';

export interface OutgoingMail {
  /** Absent for the cover letter. */
  commit?: ObjectId;
  fileName: string;
  /** Empty for a commit that changes nothing and is left out. */
  content: ByteString;
}

/** What the user has typed for this export. */
export interface Writings {
  cover?: CoverText;
  /** For each commit, in order: text to go below its `---`. */
  notes?: ByteString[];
  /** Stays the same in each version of the series, as b4's does. */
  changeId?: string;
}

export async function composeSeries(
  repository: Repository,
  selection: Selection,
  options: FormatOptions,
  writings: Writings = {},
): Promise<OutgoingMail[]> {
  const count = selection.commits.length;
  if (count === 0) return [];
  const hasCover = options.coverLetter === 'auto' ? count > 1 : (options.coverLetter ?? false);
  if (!hasCover && count > 1 && (options.interdiff || options.rangeDiff)) {
    throw new Problem(
      'usage',
      `--${options.interdiff ? 'interdiff' : 'range-diff'} requires --cover-letter or single patch`,
    );
  }
  const needsCommitter = hasCover || options.signOff || options.thread || options.from === true;
  const diffFlags = [...configuredDiffFlags(repository), ...options.diffFlags];
  const [committer, commits, diffs, notes, baseLines, compared] = await Promise.all([
    needsCommitter ? readCommitter(repository) : undefined,
    withObjectStore(repository, (store) =>
      Promise.all(
        selection.commits.map((id) => readCommitAs(store, id, options.encoding ?? outputCharset(repository))),
      ),
    ),
    diffCommits(repository.git, selection.commits, patchFlags(options, diffFlags), selection.paths),
    storedNotes(repository, selection.commits, options),
    baseInfo(repository, selection.commits, options.base),
    comparisons(repository, selection, options, diffFlags, hasCover ? '' : '  '),
  ]);

  const base = writings.changeId ? `${baseLines || '\n'}change-id: ${writings.changeId}\n` : baseLines;
  const composer = new Composer(repository, options, { count, hasCover, committer });
  const mails: OutgoingMail[] = [];
  if (hasCover) {
    const summary = await seriesSummary(repository, selection, commits, options, diffFlags);
    const text = writings.cover ?? describedCover(repository, selection.branch, options);
    mails.push(composer.cover(commits, text, summary + compared.join('') + base));
  }
  // Without a cover letter, the first patch carries what that would have.
  const comparedLast = repository.version.atLeast('2.46');
  commits.forEach((commit, index) => {
    const carries = !hasCover && index === 0;
    const written = trimEnd(writings.notes?.[index] ?? '');
    const commentary = [
      written && `${written}\n`,
      notes[index] ?? '',
      ...(carries && !comparedLast ? compared : []),
    ].filter(Boolean);
    const appendix = carries
      ? (comparedLast ? compared.map((section) => `\n${section}`).join('') : '') + base
      : '';
    mails.push(
      composer.patch(commit, options.startNumber + index, { commentary, diff: diffs[index] ?? '', appendix }),
    );
  });
  return mails;
}

/** As one mailbox. git leaves an empty line between patches. */
export function joinMails(mails: OutgoingMail[]): ByteString[] {
  const written = mails.filter(({ content }) => content !== '');
  return written.map(({ content }, index) => (written[index - 1]?.commit ? `\n${content}` : content));
}

function patchFlags({ stat, binary }: FormatOptions, diffFlags: string[]): string[] {
  const choosesReport = diffFlags.some((flag) =>
    /^--(stat|numstat|shortstat|dirstat|summary|raw|compact-summary)(=|$)/.test(flag),
  );
  const asText = diffFlags.includes('-a') || diffFlags.includes('--text');
  return [
    '-p',
    `--stat-width=${MAIL_WIDTH}`,
    ...(stat && !choosesReport ? ['--stat', '--summary'] : []),
    ...(binary && !asText ? ['--binary'] : []),
    ...diffFlags,
  ].filter((flag) => stat || !flag.startsWith('--stat-width'));
}

async function storedNotes(
  { git }: Repository,
  commits: ObjectId[],
  options: FormatOptions,
): Promise<ByteString[]> {
  if (options.notesRefs.length === 0) return [];
  // The message is indented in this format, and the notes' headings are not.
  const records = await describeCommits(git, commits, ['--pretty=short', ...notesFlags(options)]);
  return records.map((record) => /\nNotes( \(.*\))?:\n[^]*/.exec(record)?.[0] ?? '');
}

class Composer {
  private readonly envelopes: Envelopes;
  private readonly sender: Person | undefined;
  private readonly committer: Identity;
  private readonly signature: ByteString;

  constructor(
    private readonly repository: Repository,
    private readonly options: FormatOptions,
    { count, hasCover, committer }: { count: number; hasCover: boolean; committer: Identity | undefined },
  ) {
    this.committer = committer ?? parseIdentity('');
    this.sender =
      typeof options.from === 'string' ? parseSender(options.from) : options.from ? committer : undefined;
    this.signature = fromText(options.signature);
    const numbered = options.numbered === 'auto' ? count > 1 || hasCover : options.numbered;
    this.envelopes = new Envelopes(options, {
      total: numbered ? count + options.startNumber - 1 : undefined,
      hasCover,
      style: { charset: options.encoding ?? outputCharset(repository), encode: options.encodeHeaders },
      messageIdHeader: repository.version.messageIdHeader,
      messageIdSuffix: `${Math.floor(Date.now() / 1000)}.git.${this.committer.email}`,
    });
  }

  cover(commits: OutgoingCommit[], { title, body }: CoverText, summary: ByteString): OutgoingMail {
    const { options } = this;
    const blurb = splitMessage(`-\n\n${body}`).body;
    const text = `${options.mboxrd ? escapeMboxrd(blurb) : blurb}\n${summary}${signatureBlock(this.signature)}`;
    const mentioned = commits.flatMap(({ author, committer, message }) => [
      author.name,
      committer.name,
      message,
    ]);
    const heading = {
      commit: commits.at(-1)?.id ?? '',
      number: 0,
      sender: this.sender ?? this.committer,
      date: this.committer.time,
      title: onOneLine(title),
      declaresCharset: [title, text, ...mentioned].some(needsCharset),
    };
    return {
      fileName: mailFileName(0, 'cover-letter', options),
      content: `${this.envelopes.next(heading, true)}\n${text}`,
    };
  }

  patch(commit: OutgoingCommit, number: number, parts: Omit<PatchParts, 'fileName'>): OutgoingMail {
    const { options } = this;
    const { attach } = options;
    const { titleLines } = splitMessage(commit.message);
    const fileName = mailFileName(number, titleLines.join('\n'), options);
    const message = this.messageOf(commit);
    const declared = [
      commit.message,
      message,
      ...parts.commentary,
      this.signature,
      options.signOff ? this.committer.name : '',
    ];
    const diffNeedsCharset =
      options.declareDiffCharset && needsCharset(parts.diff) && isUtf8(toBuffer(parts.diff));
    const headers = this.envelopes.next({
      commit: commit.id,
      number,
      sender: this.sender ?? commit.author,
      date: commit.author.time,
      title: titleLines.join(options.keepSubject ? '\n' : ' '),
      declaresCharset: !attach && (diffNeedsCharset || declared.some(needsCharset)),
    });
    if (parts.diff === '' && !options.includeEmpty) return { commit: commit.id, fileName, content: '' };

    const top = attach ? headers + attachmentHeaders(onOneLine(attach.boundary)) : headers;
    const opening = message === '' && attach ? top : `${top}\n${message}`;
    return {
      commit: commit.id,
      fileName,
      content: opening + belowMessage({ ...parts, fileName }, attach, this.signature),
    };
  }

  /** The text between the headers and the `---`. */
  private messageOf({ author, message }: OutgoingCommit): ByteString {
    const { options, sender } = this;
    const { body } = splitMessage(message);
    const namesAuthor = sender && (options.forceInBodyFrom || formatPerson(sender) !== formatPerson(author));
    const text =
      (namesAuthor ? `From: ${formatPerson(author)}\n\n` : '') + (options.mboxrd ? escapeMboxrd(body) : body);
    if (!options.signOff) return text;
    const title = 'title\n\n';
    return signOff(
      title + text,
      formatPerson(this.committer),
      'anywhere',
      this.repository.config.trailerTokens,
    ).slice(title.length);
  }
}

function parseSender(from: string): Person {
  if (!/<[^]*>/.test(from))
    throw new Problem('usage', `invalid ident line: ${from}`, ['Write the sender as "Name <address>".']);
  return parseIdentity(fromText(onOneLine(from)));
}
