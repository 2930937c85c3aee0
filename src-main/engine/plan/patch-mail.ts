import type { Offer, Reading } from '../../../shared/review';
import { type ByteString, countLines, firstLine, toText } from '../bytes';
import { cleanPerson, readDate } from '../git/identity';
import type { Surroundings } from '../git/repository';
import { type Letter, holdsDiff } from '../mail/letter';
import { type MailInfo, readMailInfo } from '../mail/mailinfo';
import { tidyMessage } from '../mail/message';
import type { Identity } from '../objects/commit';
import type { Person } from '../objects/person';
import { whyUnreadable } from '../patch/absent';
import type { FilePatch } from '../patch/model';
import { parsePatch } from '../patch/parse';
import type { Repair } from '../patch/repair/repair';
import { type PatchPart, selectPatches } from '../patch/select';
import { Problem, orProblem } from '../problem';
import { addTrailers } from '../series/trailers';
import { parseOptionsFor } from './apply-options';
import { type AmOptions, mailinfoOptionsFor } from './options';
import { reread } from './reread';

export interface Authorship extends Person {
  /** As the mail spells it. */
  date: ByteString;
}

/** What the user has decided about one mail. */
export interface MailEdits {
  author?: Person;
  /** The whole commit message. */
  message?: ByteString;
  trailers?: ByteString[];
  readings?: Reading[];
  leftOut?: PatchPart[];
}

/** A mail, read as the commit that it proposes. */
export interface PatchMail {
  letter: Letter;
  edits: MailEdits;
  info: MailInfo;
  author: Authorship;
  /** The subject and body, without a sign-off of ours. */
  message: ByteString;
  /** The same without the trailers of `edits`, which follow it. */
  ownMessage: ByteString;
  files: FilePatch[];
  /** Why the mail or its diff cannot be read. */
  problem?: Problem;
  /** What was recognised or mended, to be reported. */
  notes: string[];
  offers: Offer[];
  /** The repair that was made, or the guess that is on offer. */
  repair?: Repair & { made: boolean };
  /** Whether git would read something else from the letter. */
  altered: boolean;
  /** Its patch is as a hook or the user has left it, and is not to be mended. */
  exact?: boolean;
}

const UNREADABLE: MailInfo = {
  headers: [],
  author: undefined,
  subject: undefined,
  date: undefined,
  body: '',
  patch: '',
  warnings: [],
  guessedCharset: false,
};

export const subjectOf = (mail: Pick<PatchMail, 'message'>): ByteString => firstLine(mail.message);

export const hasPatch = (mail: PatchMail): boolean => mail.info.patch !== '';

/** The pseudo-mail that Pine and some IMAP servers keep at the top of a folder. */
export const isFolderMetadata = (mail: PatchMail): boolean =>
  mail.author.name === 'Mail System Internal Data';

export function readPatchMail(
  letter: Letter,
  options: AmOptions,
  surroundings: Surroundings,
  edits: MailEdits = {},
): PatchMail {
  const readings = new Set<Reading>([
    ...(edits.readings ?? []),
    ...(options.repair === 'all' ? (['guess', 'author'] as const) : []),
  ]);
  const mailinfoOptions = {
    ...mailinfoOptionsFor(options, surroundings),
    forgiveCharset: options.repair !== 'never',
  };
  if (readings.has('scissors')) mailinfoOptions.scissors = true;
  const asSent = orProblem(() => readMailInfo(letter.raw, mailinfoOptions));
  const { info, notes, offers } =
    asSent instanceof Problem
      ? { info: UNREADABLE, notes: [], offers: [] }
      : reread(asSent, options, readings);

  const mailedMessage = tidyMessage(`${info.subject ?? ''}\n\n${info.body}`);
  const givenMessage = edits.message ?? letter.exactMessage;
  const ownMessage = givenMessage === undefined ? mailedMessage : tidyMessage(givenMessage);
  const message = addTrailers(ownMessage, edits.trailers ?? []);
  const { name = '', email = '' } = edits.author ?? info.author ?? {};
  const mail: PatchMail = {
    letter,
    edits: { ...edits, readings: [...readings] },
    info,
    author: { name, email, date: info.date ?? '' },
    message,
    ownMessage,
    files: [],
    notes: [...letter.notes, ...notes],
    offers,
    altered:
      info !== asSent ||
      info.guessedCharset ||
      message !== mailedMessage ||
      edits.author !== undefined ||
      readings.has('scissors'),
  };
  if (asSent instanceof Problem) return { ...mail, problem: asSent, altered: false };
  const read = withPatch(mail, info.patch, options);
  const cause = options.repair !== 'never' && !holdsDiff(info.patch) && whyUnreadable(info);
  return cause ? { ...read, problem: cause } : read;
}

/** The same mail with `patch` as its diff. */
export function withPatch(mail: PatchMail, patch: ByteString, options: AmOptions): PatchMail {
  const files = orProblem(() => filesOf(patch, options));
  return {
    ...mail,
    info: { ...mail.info, patch },
    files: files instanceof Problem ? [] : files,
    problem: files instanceof Problem ? files : undefined,
    altered: mail.altered || patch !== mail.info.patch,
  };
}

export const withExactPatch = (mail: PatchMail, patch: ByteString, options: AmOptions): PatchMail => ({
  ...withPatch(mail, patch, options),
  exact: true,
});

function filesOf(patch: ByteString, { apply }: AmOptions): FilePatch[] {
  if (patch === '') return [];
  const files = parsePatch(patch, parseOptionsFor(apply));
  if (files.length === 0)
    throw new Problem('corrupt-patch', 'No valid patches in input: no diff follows the message');
  return selectPatches(files, apply.pathRules);
}

/** Where a line of the patch stands in the mail, unless an encoding or a repair hides that. */
export function describeLine({ letter: { original }, info }: PatchMail, patchLine: number): string {
  if (!original.endsWith(info.patch)) return `line ${patchLine} of the patch`;
  return `line ${countLines(original.slice(0, original.length - info.patch.length)) + patchLine} of the mail`;
}

export async function authorIdentity(
  author: Authorship,
  options: AmOptions,
  surroundings: Surroundings,
): Promise<Identity> {
  const person = cleanPerson(author, surroundings.version);
  if (person.name === '') {
    throw new Problem('input', `the patch names no author (empty ident name for <${toText(person.email)}>)`, [
      'A commit needs one. Give it in the window, or put a line "From: Name <address>" at the top of the file.',
    ]);
  }
  return { ...person, time: await readDate(surroundings, options.ignoreDate ? '' : author.date) };
}
