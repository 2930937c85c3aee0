/** Which patch of each earlier version a patch is, and what it may take over from those. */
import { type ByteString, collapseSpace } from '../../bytes';
import { parseAddress } from '../../mail/address';
import { trailerLines } from '../../mail/message';
import type { PatchMail } from '../../plan/patch-mail';
import { type SeriesMail, type SeriesVersion, membersOf } from '../../series/group';
import type { MailSummary } from '../../series/summary';
import { type ReviewTrailer, trailerKey, trailersIn } from '../../series/trailers';
import { pairPatches } from '../compare';
import { type Difference, differenceOf } from './difference';

/** A patch, or a cover letter, of one version. */
export interface Posted {
  version: number;
  member: SeriesMail;
  mail: PatchMail;
}

export const idOf = ({ member }: Posted): string => member.mail.id;

/** One version of a series, and those before it. */
export class Lineage {
  readonly current: Posted[];
  /** Newest first. A mail that stands in for a later version is only in that. */
  readonly earlier: Posted[];
  private readonly successors = new Map<Posted, Posted>();
  private readonly differences = new Map<Posted, Difference>();

  /** The version of interest is the last of `versions`. */
  constructor(versions: SeriesVersion[], read: (mail: MailSummary) => PatchMail) {
    const seen = new Set<string>();
    const [current = [], ...before] = [...versions].reverse().map((each) =>
      membersOf(each)
        .filter(({ mail }) => !seen.has(mail.id) && seen.add(mail.id))
        .map((member): Posted => ({
          version: member.fromVersion ?? each.version,
          member,
          mail: read(member.mail),
        })),
    );
    [this.current, this.earlier] = [current, before.flat()];

    const isPatch = ({ member }: Posted): boolean => member.number > 0;
    const [patches, cover] = [current.filter(isPatch), current.find((posted) => !isPatch(posted))];
    // Step by step, since a patch that changes a little each time may end up unlike its first version.
    const oldest = patches.map(({ mail }) => mail);
    for (const version of before) {
      const candidates = version.filter(isPatch);
      const pairs = pairPatches(
        candidates.map(({ mail }) => mail),
        oldest,
      );
      patches.forEach((patch, index) => {
        const old = candidates[pairs[index] ?? -1];
        if (!old) return;
        this.successors.set(old, patch);
        oldest[index] = old.mail;
      });
      for (const old of version) if (cover && !isPatch(old)) this.successors.set(old, cover);
    }
  }

  successorOf(old: Posted): Posted | undefined {
    return this.successors.get(old);
  }

  /** Newest first. */
  ancestorsOf(patch: Posted): Posted[] {
    return this.earlier.filter((old) => this.successors.get(old) === patch);
  }

  /** From `old` to its successor. */
  differenceFrom(old: Posted): Difference | undefined {
    const successor = this.successors.get(old);
    if (successor && !this.differences.has(old))
      this.differences.set(old, differenceOf(old.mail, successor.mail));
    return this.differences.get(old);
  }

  unchangedAncestorsOf(patch: Posted): Posted[] {
    return patch.member.number === 0
      ? []
      : this.ancestorsOf(patch).filter((old) => this.differenceFrom(old)?.isUnchanged);
  }

  /** Those that replies gave to an earlier version of the same patch, and that it lacks. */
  trailersToCarry(patch: Posted): (ReviewTrailer & { version: number })[] {
    const seen = new Set(
      [...trailerLines(patch.mail.message), ...patch.member.trailers.map(({ line }) => line)].map(trailerKey),
    );
    return this.unchangedAncestorsOf(patch)
      .flatMap(({ version, member }) => member.trailers.map((trailer) => ({ ...trailer, version })))
      .filter(({ line }) => !seen.has(trailerKey(line)) && seen.add(trailerKey(line)));
  }

  /** The `Reviewed-by`s that it has gained since the oldest version here, and that no reply has given. */
  unconfirmedReviews(patch: Posted): ByteString[] {
    const claimed = trailerLines(patch.mail.message).filter(isReview);
    const first = this.earlier.at(-1)?.version;
    if (claimed.length === 0 || first === undefined) return [];
    const known = [...this.earlier, ...this.current].flatMap(({ version, member, mail }) => [
      ...member.replies.flatMap((reply) => trailersIn(reply, false)).map(({ line }) => line),
      ...(version === first ? trailerLines(mail.message) : []),
    ]);
    const reviewers = new Set(known.filter(isReview).flatMap(namesIn));
    return claimed.filter((line) => !namesIn(line).some((name) => reviewers.has(name)));
  }
}

const isReview = (line: ByteString): boolean => /^reviewed(-and-\w+)?-by ?:/i.test(line);

/** Either tells the person, since an author may write another of a reviewer's addresses. */
function namesIn(trailer: ByteString): ByteString[] {
  const { name, email } = parseAddress(trailer.replace(/^[^:]*:|(?<=>).*/g, ''));
  return [name, email].map((text) => collapseSpace(text).toLowerCase()).filter(Boolean);
}
