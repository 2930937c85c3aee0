/** Decides what is done about a diff that is in doubt: repair it, offer a guess, or name the cause. */
import type { ByteString } from '../../bytes';
import type { Problem } from '../../problem';
import type { FilePatch } from '../model';
import { describeCauses } from './causes';
import { type Miscount, type Recount, recount } from './recount';
import { type Repair, type RepairSource, passesProof, repairPatch } from './repair';

export interface Received {
  patch: ByteString;
  /** `undefined` if it cannot be parsed. */
  files: FilePatch[] | undefined;
  applies: boolean;
}

export interface Mending extends RepairSource {
  applies(patch: ByteString): Promise<boolean>;
  /** Gives `undefined` if it cannot be parsed. */
  parse(patch: ByteString): FilePatch[] | undefined;
  /** The user has said what is to become of CRs. */
  keepsLineEnds?: boolean;
}

export type Verdict =
  | { kind: 'repaired'; repair: Repair; assurance: string }
  | { kind: 'guess'; repair: Repair; problem?: Problem }
  | { kind: 'refused'; problem: Problem }
  | { kind: 'as-sent'; warning?: string };

const UNNUMBERED_HUNK = /\n@@(?! -\d)/;

/** Whether the result, in which each file has `idOf`, is vouched for by the `index` lines. */
export const isVouchedFor = (
  patch: ByteString,
  files: FilePatch[],
  idOf: (file: FilePatch) => string | undefined,
): boolean =>
  files.every((file) =>
    file.newId === undefined
      ? file.hunks.length === 0
      : file.kind === 'delete' || idOf(file)?.startsWith(file.newId),
  ) && !UNNUMBERED_HUNK.test(patch);

export const describeRepair = ({ account }: Repair, assurance: string): string =>
  `Repaired: ${account}. ${assurance}`;

export const describeGuess = ({ account }: Repair): string =>
  `It seems that ${account}. Nothing proves it, but --repair=all applies it with that undone.`;

export const GUESSED = 'This is a guess: nothing proves it.';

export async function judgeDiff(received: Received, mending: Mending): Promise<Verdict> {
  const { patch, files, applies } = received;
  const proofs = await Promise.all((files ?? []).map((file) => passesProof(file, mending)));
  const isSuspect = !files || proofs.includes(false) || (!applies && proofs.includes(undefined));
  const repair = isSuspect ? await usableRepair(patch, mending) : undefined;
  if (repair?.proven) {
    await Promise.all((mending.parse(repair.patch) ?? []).map((file) => passesProof(file, mending)));
    return { kind: 'repaired', repair, assurance: "The result matches the author's file exactly." };
  }

  const isProven = files && proofs.every(Boolean) && !UNNUMBERED_HUNK.test(patch);
  const counts =
    isProven || mending.parseOptions.recount ? undefined : await recount(patch, mending, applies);
  const fits =
    counts && !counts.miscounts.some(({ isHopeless }) => isHopeless) && (await mending.applies(counts.patch));
  if (fits && !counts.miscounts.some(({ kind }) => kind === 'short')) return recounted(counts);
  if (repair && !applies && (await mending.applies(repair.patch))) {
    if (repair.causes.every((cause) => cause === 'gainedCr'))
      return { kind: 'repaired', repair, assurance: 'git drops such CRs too.' };
    const isOnlyCounts = repair.causes.every((cause) => cause === 'counts');
    return { kind: 'guess', repair, problem: isOnlyCounts ? counts?.miscounts[0]?.problem : undefined };
  }
  if (!counts) return { kind: 'as-sent' };
  const worst = worstOf(counts.miscounts);
  if (fits) return { kind: 'guess', repair: asRepair(counts), problem: worst.problem };
  if (worst.kind === 'trailing') return { kind: 'as-sent' };
  if (worst.kind === 'loose')
    return {
      kind: 'as-sent',
      warning: `Lines after a hunk do not fit the file, and were taken for text (${worst.problem.message} of the patch).`,
    };
  // A three-way merge may still take it, and otherwise the line that does not fit is named.
  return worst.kind === 'surplus' && mending.parse(counts.patch)
    ? recounted(counts)
    : { kind: 'refused', problem: worst.problem };
}

async function usableRepair(patch: ByteString, mending: Mending): Promise<Repair | undefined> {
  const repair = await repairPatch(patch, mending);
  const isForbidden = mending.keepsLineEnds && repair?.causes.some((cause) => cause.endsWith('Cr'));
  return repair && !isForbidden && mending.parse(repair.patch) ? repair : undefined;
}

function worstOf(miscounts: Miscount[]): Miscount {
  const rank = ({ kind, isHopeless }: Miscount): number =>
    isHopeless ? -1 : ['short', 'unnumbered', 'context', 'surplus', 'loose', 'trailing'].indexOf(kind);
  return miscounts.reduce((worst, other) => (rank(other) < rank(worst) ? other : worst));
}

const asRepair = ({ patch, causes, lines }: Recount): Repair => ({
  patch,
  causes,
  lines,
  proven: false,
  account: describeCauses(causes).join(', and '),
});

const recounted = (counts: Recount): Verdict => ({
  kind: 'repaired',
  repair: asRepair(counts),
  assurance: 'Every line that follows the "@@" was taken.',
});
