/** What earlier versions of a series mean for a later one. */
import type { Anchor, Drafts } from './choice';

export const FATES = ['unchanged', 'changed', 'gone'] as const;
/** Of the commented lines. That they changed does not prove that the comment was met. */
export type Fate = (typeof FATES)[number];

export interface Remark {
  sender: string;
  text: string;
  isMine: boolean;
  isUnsent?: boolean;
}

export interface EarlierComment {
  /** Where it was made. */
  mailId: string;
  anchor: Anchor;
  version: number;
  number: number;
  path?: string;
  /** The comment, and the answers to it. */
  remarks: Remark[];
  fate: Fate;
  /** Without an anchor it is at its patch as a whole. Absent if that is no longer in the series. */
  now?: { mailId: string; anchor?: Anchor };
  before: string[];
  after: string[];
}

/** How many comments have each fate, leaving out those that the user has settled. */
export type CommentTally = Record<Fate | 'done' | 'raised', number>;

export const verdictOn = (
  { mailId, anchor }: EarlierComment,
  drafts: Drafts,
): 'done' | 'raised' | undefined =>
  drafts[mailId]?.settled?.find(
    (each) => each.anchor.part === anchor.part && each.anchor.line === anchor.line,
  )?.verdict;

export function tallyOf(comments: EarlierComment[], drafts: Drafts): CommentTally {
  const tally = { unchanged: 0, changed: 0, gone: 0, done: 0, raised: 0 };
  for (const comment of comments) tally[verdictOn(comment, drafts) ?? comment.fate]++;
  return tally;
}

/** Such as "5 earlier comments: 1 unchanged, 3 changed, 1 done". Empty if there is none. */
export function describeTally(tally: CommentTally): string {
  const total = Object.values(tally).reduce((sum, count) => sum + count, 0);
  const parts: [number, string][] = [
    [tally.unchanged, 'unchanged'],
    [tally.changed, 'changed'],
    [tally.gone, 'gone'],
    [tally.raised, 'raised again'],
    [tally.done, 'done'],
  ];
  const words = parts.flatMap(([count, word]) => (count > 0 ? `${count} ${word}` : [])).join(', ');
  return total === 0 ? '' : `${total} earlier comment${total === 1 ? '' : 's'}: ${words}`;
}
