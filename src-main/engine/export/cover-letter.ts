import { COVER_PLACEHOLDERS } from '../../../shared/export';
import { type ByteString, fromText, trimStart } from '../bytes';
import { diffRevisions } from '../git/diffs';
import { describeCommits } from '../git/log';
import type { Repository } from '../git/repository';
import { wrap } from '../mail/header-text';
import { Problem } from '../problem';
import { type OutgoingCommit, splitMessage, titleOf } from './commit-text';
import type { FormatOptions } from './options';
import type { Selection } from './selection';

const LONGEST_AUTOMATIC_SUBJECT = 100;
export const MAIL_WIDTH = 72;

export interface CoverText {
  title: ByteString;
  body: ByteString;
}

/** From the branch's description, with placeholders for what that does not give. */
export function describedCover(
  { config }: Repository,
  branch: string | undefined,
  options: FormatOptions,
): CoverText {
  const mode = options.coverFromDescription;
  const description = fromText(
    options.description ?? (branch && config.string(`branch.${branch}.description`)) ?? '',
  );
  if (mode === 'none' || description === '')
    return { title: COVER_PLACEHOLDERS.subject, body: COVER_PLACEHOLDERS.body };
  const { titleLines, body } = splitMessage(description);
  const title = titleLines.join(' ');
  const givesTitle = mode === 'subject' || (mode === 'auto' && title.length <= LONGEST_AUTOMATIC_SUBJECT);
  return givesTitle ? { title, body } : { title: COVER_PLACEHOLDERS.subject, body: description };
}

/** The list of commits and their diffstat. */
export async function seriesSummary(
  repository: Repository,
  { origin, paths }: Selection,
  commits: OutgoingCommit[],
  options: FormatOptions,
  diffFlags: string[],
): Promise<ByteString> {
  const list = await commitList(repository, commits, options.commitListFormat);
  const tip = commits.at(-1);
  if (!origin || !tip) return list;
  // -U and its like would switch the patch on as well.
  const statFlags = diffFlags.filter((flag) => !/^(-U|--unified|-p$|--patch|--binary)/.test(flag));
  return `${list}${await diffRevisions(repository.git, origin, tip.id, [`--stat=${MAIL_WIDTH}`, '--summary', ...statFlags], paths)}\n`;
}

async function commitList(
  { git }: Repository,
  commits: OutgoingCommit[],
  format: string,
): Promise<ByteString> {
  const ids = commits.map(({ id }) => id);
  if (format === 'shortlog') return shortlog(commits, await describeCommits(git, ids, ['--format=%aN']));
  if (format !== 'modern' && !format.startsWith('log:') && !format.includes('%')) {
    throw new Problem('usage', `'${format}' is not a valid format string`, [
      'Use shortlog, modern, or log: and a format of "git log".',
    ]);
  }
  const template =
    format === 'modern' ? `%w(${MAIL_WIDTH})[%(count)/%(total)] %s` : format.replace(/^log:/, '');
  // git fills in the rest; a stand-in as wide as the count keeps its wrapping right.
  const total = String(commits.length);
  const standIn = '\uE000'.repeat(total.length);
  const entries = await describeCommits(git, ids, [
    `--format=tformat:${template.replaceAll('%(count)', standIn).replaceAll('%(total)', total)}`,
  ]);
  const counted = entries.map((entry, index) =>
    entry.replaceAll(fromText(standIn), String(index + 1).padStart(total.length, '0')),
  );
  return `${counted.map((entry) => `${entry}\n`).join('')}\n`;
}

function shortlog(commits: OutgoingCommit[], authors: ByteString[]): ByteString {
  const entry = (commit: OutgoingCommit): ByteString => {
    const title = trimStart(titleOf(commit).replace(/^[ \t]*\[PATCH[^\]]*\]/, '')) || '<none>';
    return `  ${wrap(title, { column: 2, indent: 4, width: MAIL_WIDTH, breakAtStart: false })}\n`;
  };
  const sections = [...new Set(authors)].sort().map((author) => {
    const own = commits.filter((_, index) => authors[index] === author);
    return `${author} (${own.length}):\n${own.map(entry).join('')}\n`;
  });
  return sections.join('');
}
