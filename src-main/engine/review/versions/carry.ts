/** Brings the comments on earlier versions to the lines of a later one. */
import type { Anchor, Drafts } from '../../../../shared/choice';
import type { EarlierComment, Remark } from '../../../../shared/past';
import { toText } from '../../bytes';
import { trailerBlock } from '../../mail/message';
import { quotableOf } from '../quotes';
import { exchangesOn } from './exchanges';
import { Follower, type Sheet } from './follow';
import { type Lineage, type Posted, idOf } from './lineage';
import { type Row, rowsOf, rowsOfText } from './rows';

// "diff", "index", "---", "+++" and "@@", with a mode or a rename among them.
const MOST_HEADER_LINES = 8;

function sheetsOf(posted: Posted): Sheet[] {
  const { member, mail } = posted;
  const lines = quotableOf(member.mail, mail).message;
  const trailers = member.number > 0 ? trailerBlock(mail.ownMessage).length : 0;
  return [
    { mailId: idOf(posted), rows: rowsOfText(lines.slice(0, lines.length - trailers)) },
    ...mail.files.map((file) => ({ mailId: idOf(posted), path: toText(file.newPath), rows: rowsOf(file) })),
  ];
}

/** Nothing for a comment on the patch as a whole: below its trailers, its diffstat or its end. */
function rowAt(
  posted: Posted,
  sheets: Sheet[],
  { part, line }: Anchor,
): { sheet: Sheet; index: number } | undefined {
  const isHeading =
    part === 'diff' &&
    /^(diff |index |--- \S|\+\+\+ |@@ )/.test(posted.mail.info.patch.split('\n', line).at(-1) ?? '');
  for (const sheet of sheets.filter(({ path }) => (path === undefined) === (part === 'message'))) {
    const index = sheet.rows.findIndex(
      (row) => row.line >= line && row.line <= line + (isHeading ? MOST_HEADER_LINES : 0),
    );
    if (index >= 0) return { sheet, index };
  }
  return undefined;
}

const shown = ({ path }: Sheet, rows: Row[]): string[] =>
  rows.map(({ sign, text }) => (path === undefined ? text : sign + text));

/** Follows one mail's anchors into the current version. */
export type Carrier = (
  old: Posted,
) => (anchor: Anchor) => Pick<EarlierComment, 'fate' | 'now' | 'path' | 'before' | 'after'>;

export function carrierFor(lineage: Lineage): Carrier {
  const follower = new Follower(lineage.current.flatMap(sheetsOf));
  return (old) => {
    const successor = lineage.successorOf(old);
    const whole = successor && { mailId: idOf(successor) };
    const sheets = sheetsOf(old);
    return (anchor) => {
      const from = rowAt(old, sheets, anchor);
      if (!from) {
        const fate = !successor ? 'gone' : lineage.differenceFrom(old)?.isUnchanged ? 'unchanged' : 'changed';
        return { fate, now: whole, before: [], after: [] };
      }
      const { fate, place, before, after } = follower.follow(from.sheet, from.index, whole?.mailId);
      return {
        fate,
        now: place
          ? { mailId: place.sheet.mailId, anchor: { part: anchor.part, line: place.row.line } }
          : whole,
        path: from.sheet.path,
        before: shown(from.sheet, before),
        after: shown(from.sheet, after),
      };
    };
  };
}

/** Everyone's, and the user's unsent ones. The newest version's come first. `me` are the user's addresses. */
export const earlierComments = (lineage: Lineage, drafts: Drafts, me: string[]): EarlierComment[] => [
  ...eachEarlierComment(lineage, drafts, me),
];

/** One at a time, so that the caller can pause between them. */
export function* eachEarlierComment(
  lineage: Lineage,
  drafts: Drafts,
  me: string[],
): Generator<EarlierComment> {
  let carrier: Carrier | undefined;
  for (const old of lineage.earlier) {
    const { member, mail, version } = old;
    const unsent = (drafts[idOf(old)]?.comments ?? []).filter(({ text }) => text.trim());
    if (member.replies.length + unsent.length === 0) continue;
    const commented = exchangesOn(quotableOf(member.mail, mail), member.replies).map(({ anchor, said }) => ({
      anchor,
      remarks: said.map(({ reply: { sender }, text }): Remark => ({
        sender: toText(sender.name),
        text,
        isMine: me.includes(sender.email.toLowerCase()),
      })),
    }));
    for (const { anchor, text } of unsent) {
      const remark = { sender: '', text, isMine: true, isUnsent: true };
      const known = commented.find(
        (each) => each.anchor.part === anchor.part && each.anchor.line === anchor.line,
      );
      if (known) known.remarks.push(remark);
      else commented.push({ anchor, remarks: [remark] });
    }
    if (commented.length === 0) continue;
    const carry = (carrier ??= carrierFor(lineage))(old);
    for (const comment of commented)
      yield { ...comment, mailId: idOf(old), version, number: member.number, ...carry(comment.anchor) };
  }
}
