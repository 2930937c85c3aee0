/** What a check is given, and where in the patch its findings belong. */
import type { Finding } from '../../../shared/checks';
import type { Anchor } from '../../../shared/choice';
import { type ByteString, countLines, toText } from '../bytes';
import { formatHeaders } from '../mail/headers';
import { linesOf } from '../patch/hunks';
import { type PatchMail, subjectOf } from '../plan/patch-mail';
import type { Reported } from './output';

/** The mail as it came; but decoded where its diff is not there as plain text, since checks read no MIME. */
export function mailForChecks({ letter: { raw }, info }: PatchMail): ByteString {
  if (raw.endsWith(info.patch)) return raw;
  const headers = info.headers.filter(({ name }) => !name.startsWith('content-'));
  return `${formatHeaders(headers)}Content-Type: text/plain; charset=UTF-8\n\n${info.body}${info.patch}`;
}

export function placeFindings(mail: PatchMail, given: ByteString, findings: Reported[]): Finding[] {
  const above = given.slice(0, given.length - mail.info.patch.length);
  const [linesAbove, mailLines] = [countLines(above), above.split('\n')];
  const message = mail.ownMessage.slice(subjectOf(mail).length).replace(/^\n+/, '').split('\n');
  const rows = mail.files.flatMap((file) =>
    file.hunks.flatMap((hunk) => {
      let next = hunk.newStart;
      return linesOf(hunk).map(({ sign, patchLine }) => ({
        path: toText(file.newPath),
        line: sign === '-' ? undefined : next++,
        patchLine,
      }));
    }),
  );
  const byPatchLine = new Map(rows.map((row) => [row.patchLine, row]));
  const byPlace = new Map(rows.map((row) => [`${row.path}:${row.line}`, row]));
  const paths = new Set(rows.map(({ path }) => path));

  return findings.map(({ mailLine = 0, ...finding }) => {
    const named = finding.path?.replace(/^\.\//, '');
    const path = named && !paths.has(named) && paths.has(named.replace(/^b\//, '')) ? named.slice(2) : named;
    const row = byPatchLine.get(mailLine - linesAbove) ?? byPlace.get(`${path}:${finding.line}`);
    if (row)
      return { ...finding, path: row.path, line: row.line, anchor: { part: 'diff', line: row.patchLine } };
    const text = mailLine <= linesAbove ? mailLines[mailLine - 1]?.trimEnd() : undefined;
    const index = text ? message.indexOf(text) : -1;
    return {
      ...finding,
      path,
      anchor: index < 0 ? undefined : ({ part: 'message', line: index + 1 } satisfies Anchor),
    };
  });
}
