/** A mail of a series, read with all that the user has decided about it. */
import type { Choice, Edits } from '../../../shared/choice';
import { fromText, toText } from '../../engine/bytes';
import { knownCommitter } from '../../engine/git/identity';
import type { Surroundings } from '../../engine/git/repository';
import { lineEndsOf } from '../../engine/input/recognise';
import { formatPerson } from '../../engine/objects/commit';
import type { AmOptions } from '../../engine/plan/options';
import { type MailEdits, type PatchMail, readPatchMail } from '../../engine/plan/patch-mail';
import { rememberedAuthor } from '../../engine/review/senders';
import type { SeriesMail } from '../../engine/series/group';
import { linkTrailer } from '../../engine/series/trailers';

async function fixupLine({ fixups, fixupNote = '' }: Edits, surroundings: Surroundings): Promise<string[]> {
  const me = fixups && fixupNote.trim() && (await knownCommitter(surroundings));
  return me ? [`[${me.name}: ${fromText(fixupNote.trim())}]`] : [];
}

export async function ownTrailer(
  { ownTrailer: token }: Edits,
  surroundings: Surroundings,
): Promise<string[]> {
  // Without an identity nothing can be applied or sent, but the patch can still be read.
  const me = token && (await knownCommitter(surroundings));
  return me ? [`${token}: ${formatPerson(me)}`] : [];
}

export async function readChosenMail(
  { mail, trailers }: SeriesMail,
  choice: Choice,
  options: AmOptions,
  surroundings: Surroundings,
): Promise<PatchMail> {
  const chosen = choice.edits[mail.id] ?? {};
  const { author, message, droppedTrailers = [], readings, leftOut } = chosen;
  const edits: MailEdits = {
    author: author && { name: fromText(author.name), email: fromText(author.email) },
    message: message === undefined ? undefined : fromText(message),
    trailers: [
      ...(chosen.carriedTrailers ?? []).map(fromText),
      ...trailers.map(({ line }) => line).filter((line) => !droppedTrailers.includes(toText(line))),
      ...(await ownTrailer(chosen, surroundings)),
      ...(choice.settings.link.trim() ? linkTrailer(choice.settings.link, mail) : []),
      ...(await fixupLine(chosen, surroundings)),
    ],
    readings,
    leftOut,
  };
  // The mail was read before this choice was made. Its CRs are still there unless a mail client had put them on every line.
  const keepCr = options.keepCr ?? (options.repair === 'never' ? false : undefined);
  const raw = keepCr === false ? lineEndsOf(mail.letter.raw, false) : mail.letter.raw;
  const letter = { ...mail.letter, raw, id: mail.id };
  const asChosen = readPatchMail(letter, options, surroundings, edits);
  const remembered = author ? undefined : rememberedAuthor(surroundings.config, asChosen.info);
  const read = remembered
    ? readPatchMail(letter, options, surroundings, { ...edits, author: remembered })
    : asChosen;
  return { ...read, altered: read.altered || raw !== mail.letter.raw };
}
