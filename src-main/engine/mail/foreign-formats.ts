import { type ByteString, isBlank, splitLines, withoutNewline } from '../bytes';
import { Problem } from '../problem';
import { formatMailDate } from './date';
import { HEADER_START } from './headers';

export const PATCH_FORMATS = ['mbox', 'mboxrd', 'stgit', 'stgit-series', 'hg'] as const;
export type PatchFormat = (typeof PATCH_FORMATS)[number];

/** Judges by the first lines of a file. */
export function detectFormat(head: ByteString): PatchFormat | undefined {
  const lines = head.replace(/^[\r\n]+/, '').split(/\r?\n/);
  const [first = '', second, third = ''] = lines;
  if (/^From[ :]/.test(first)) return 'mbox';
  if (first.startsWith('# This series applies on GIT commit')) return 'stgit-series';
  if (first === '# HG changeset patch') return 'hg';
  if (first !== '' && second === '' && /^(From|Author|Date):/.test(third)) return 'stgit';

  const end = lines.indexOf('');
  const headerLines = lines.slice(0, end < 0 ? -1 : end).filter((line) => !/^[ \t]/.test(line));
  return headerLines.length > 0 && headerLines.every((line) => HEADER_START.test(line)) ? 'mbox' : undefined;
}

export function stgitSeriesFiles(series: string): string[] {
  return series.split(/\r?\n/).filter((line) => line !== '' && !line.startsWith('#'));
}

/** `stg export` writes the subject, then the author and date, then the message. */
export function mailFromStgit(patch: ByteString): ByteString {
  const lines = splitLines(patch);
  let headers = '';
  let hasSubject = false;
  for (const [index, line] of lines.entries()) {
    if (isBlank(line)) continue;
    if (line.startsWith('Author:')) headers += `From:${line.slice('Author:'.length)}`;
    else if (/^(From|Date)/.test(line)) headers += line;
    else if (hasSubject) return `${headers}\n${lines.slice(index).join('')}`;
    else {
      headers += `Subject: ${line}`;
      hasSubject = true;
    }
  }
  return headers;
}

/** `hg export` writes comment lines, then the message, whose first line becomes the commit's subject. */
export function mailFromMercurial(patch: ByteString): ByteString {
  const lines = splitLines(patch);
  const commentCount = lines.findIndex((line) => !line.startsWith('# '));
  let headers = '';
  for (const line of lines.splice(0, commentCount < 0 ? lines.length : commentCount)) {
    if (line.startsWith('# User ')) headers += `From: ${line.slice('# User '.length)}`;
    if (line.startsWith('# Date ')) headers += `Date: ${mercurialDate(withoutNewline(line))}\n`;
  }
  return `${headers}\n${lines.join('')}`;
}

/** Mercurial counts its zone in seconds west of UTC. */
function mercurialDate(line: ByteString): string {
  const match = /^# Date (\d{1,11}) (-?\d{1,5})\r?$/.exec(line);
  if (!match) throw new Problem('input', `invalid Date line in a Mercurial patch: ${line}`);
  const west = Number(match[2]);
  const minutes = Math.trunc(Math.abs(west) / 60);
  const digits = String(Math.trunc(minutes / 60) * 100 + (minutes % 60)).padStart(4, '0');
  return formatMailDate({ seconds: Number(match[1]), zone: (west > 0 ? '-' : '+') + digits });
}
