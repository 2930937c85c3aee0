/** From all that could have come from what, to what did. The answer does not depend on the order of the claims. */
import { EVIDENCE, type Landing } from '../../../shared/queue';
import type { CommitPrint, Match, PatchPrint } from './likeness';

export interface Claim extends Match {
  mailId: string;
  patch: Pick<PatchPrint, 'changeKey' | 'links' | 'messageId' | 'time'>;
  commit: Pick<CommitPrint, 'id' | 'changeKey' | 'time'>;
}

export type Revert = Pick<CommitPrint, 'id' | 'time' | 'reverts'>;

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

const strength = ({ evidence, score }: Claim): number =>
  score + (evidence === 'record' ? 200 : evidence === 'trailer' && score > 0 ? 100 : 0);

/** Versions of a patch are all alike. A commit came from the likest, and from those that make the same change. */
function upheld(claims: Claim[]): Claim[] {
  const most = Math.max(...claims.map(strength));
  const best = claims.filter((claim) => strength(claim) === most && most > 0);
  return claims.filter(({ evidence, patch, commit, score }) => {
    if (evidence === 'record' || patch.changeKey === commit.changeKey) return true;
    // A link that the applied patch brought in its own message only cites a mail.
    if (evidence === 'trailer')
      return !best.some((other) => other.patch.links.includes(patch.messageId ?? ''));
    return score > 0 && best.some((other) => other.patch.changeKey === patch.changeKey);
  });
}

/** By mail. `claims` and `reverts` are those of commits on the watched refs. */
export function settleLandings(claims: Claim[], reverts: Revert[]): Map<string, Landing> {
  const named = reverts.flatMap((revert) => revert.reverts.map((name) => ({ name, revert })));
  const byStart = groupBy(named, ({ name }) => name.slice(0, 7));
  const revertOf = (id: string, seen: string[] = []): Revert | undefined =>
    byStart
      .get(id.slice(0, 7))
      ?.filter(({ name, revert }) => id.startsWith(name) && !seen.includes(revert.id))
      .map(({ revert }) => revert)
      .sort((first, second) => first.time - second.time || (first.id < second.id ? -1 : 1))
      .find((revert) => !revertOf(revert.id, [...seen, id]));

  const standing = [...groupBy(claims, ({ commit }) => commit.id).values()]
    .flatMap(upheld)
    .map((claim) => ({ ...claim, revert: revertOf(claim.commit.id) }))
    // What was sent after the revert asks for another try.
    .filter(({ revert, patch, commit }) => !(revert && revert.time < patch.time && commit.time < patch.time))
    .sort(
      (first, second) =>
        Number(!!first.revert) - Number(!!second.revert) ||
        Number(first.score === 0 && first.evidence !== 'record') -
          Number(second.score === 0 && second.evidence !== 'record') ||
        EVIDENCE.indexOf(first.evidence) - EVIDENCE.indexOf(second.evidence) ||
        second.score - first.score ||
        first.commit.time - second.commit.time ||
        (first.commit.id < second.commit.id ? -1 : 1),
    );
  const landings = new Map<string, Landing>();
  for (const { mailId, commit, patch, evidence, revert } of standing)
    if (!landings.has(mailId))
      landings.set(mailId, {
        commit: commit.id,
        evidence,
        changed: patch.changeKey !== commit.changeKey,
        revertedBy: revert?.id,
      });
  return landings;
}
