import { patchCount, someOf } from '../../shared/words';
import { toText } from '../engine/bytes';
import type { Repository } from '../engine/git/repository';
import { bareDiff } from '../engine/input/read';
import type { Letter } from '../engine/mail/letter';
import type { AmOptions } from '../engine/plan/options';
import { type PatchMail, readPatchMail } from '../engine/plan/patch-mail';
import { Problem } from '../engine/problem';
import {
  type Grouping,
  type SeriesMail,
  type SeriesVersion,
  groupLetters,
  membersOf,
} from '../engine/series/group';
import { type MailSummary, summarise } from '../engine/series/summary';
import { linkTrailer } from '../engine/series/trailers';
import type { AmInvocation } from './am-flags';
import { inputAt } from './letters';
import { heedSignatures } from './signatures';
import { printError } from './terminal';

const LONG_RUN = 20;

/** The mails in the order of the input, or those of one series in its own order: with `--series`, and of a fetched thread. */
export async function mailsToApply(
  repository: Repository,
  invocation: AmInvocation,
  options: AmOptions,
): Promise<PatchMail[]> {
  const { paths, format, interactive, series, link, carriesTrailers } = invocation;
  if (interactive && paths.length === 0)
    throw new Problem('usage', 'interactive mode requires patches on the command line');
  const reading = { format, keepCr: options.keepCr, literal: options.repair === 'never' };
  const { letters, linked } = await inputAt(paths, reading, repository);
  // The run is over before V8's costliest compiling pays, and git and zlib need the other core.
  if (letters.length >= LONG_RUN) (await import('node:v8')).setFlagsFromString('--no-turbo-inlining');
  const bare = letters.find((letter) => letter.bare);
  if (bare) throw bareDiff(bare.source);

  const versions =
    series === undefined && !linked
      ? undefined
      : chooseSeries(groupLetters(letters), series ?? true, linked ?? []);
  if (carriesTrailers && !versions) throw new Problem('usage', '--carry-trailers needs --series');
  if (carriesTrailers && versions)
    await carryTrailers(versions, ({ letter }) => readPatchMail(letter, options, repository));
  const newest = versions?.at(-1);
  const chosen = newest ? inSeriesOrder(newest) : inInputOrder(letters);
  await heedSignatures(
    repository,
    chosen.map(({ letter }) => letter),
  );
  return chosen.map(({ letter, trailers }) => {
    const links = link === undefined ? [] : linkTrailer(link, summarise(letter, 0));
    return readPatchMail(letter, options, repository, { trailers: [...trailers, ...links] });
  });
}

type Chosen = { letter: Letter; trailers: string[] }[];

function inInputOrder(letters: Letter[]): Chosen {
  const isCover = (letter: Letter): boolean =>
    Boolean(letter.fromFolder) && summarise(letter, 0).number === 0;
  return letters.filter((letter) => !isCover(letter)).map((letter) => ({ letter, trailers: [] }));
}

/** Adds them to the newest version's own. */
async function carryTrailers(
  versions: SeriesVersion[],
  read: (mail: MailSummary) => PatchMail,
): Promise<void> {
  const { Lineage } = await import('../engine/review/versions/lineage');
  const lineage = new Lineage(versions, read);
  for (const patch of lineage.current) {
    const carried = lineage.trailersToCarry(patch);
    for (const { line, version } of carried)
      printError(
        `note: patch ${patch.member.number} is unchanged since v${version}, and takes its "${toText(line)}".`,
      );
    patch.member.trailers.unshift(...carried);
  }
}

function inSeriesOrder({ patches, total }: SeriesVersion): Chosen {
  return patches.map(({ number, mail, fromVersion, trailers }) => {
    if (fromVersion)
      printError(`note: patch ${number}/${total} was not sent again, so it is taken from v${fromVersion}.`);
    for (const { line, reply } of trailers.filter(({ foreign }) => foreign)) {
      printError(
        `warning: "${toText(line)}" on patch ${number}/${total} came from another address, ${toText(reply.sender.email)}.`,
      );
    }
    return { letter: mail.letter, trailers: trailers.map(({ line }) => line) };
  });
}

/** Gives its versions, oldest first. */
function chooseSeries({ series, other }: Grouping, wanted: number | true, linked: string[]): SeriesVersion[] {
  for (const { subject, problem } of other)
    if (problem) printError(`warning: the mail "${toText(subject)}" cannot be read: ${problem.message}`);
  const newest = series.flatMap((versions) => versions.slice(-1));
  if (newest.length === 0) throw new Problem('input', 'the input holds no patch');
  const isLinked = ({ mail, replies }: SeriesMail): boolean =>
    [mail, ...replies].some(({ messageId }) => messageId && linked.includes(messageId));
  const named = series.filter((versions) => versions.flatMap(membersOf).some(isLinked));
  const candidates = named.length > 0 ? named.flatMap((versions) => versions.slice(-1)) : newest;
  const chosen = wanted === true ? candidates.length === 1 && candidates[0] : newest[wanted - 1];
  if (!chosen) {
    const list = newest.map(
      ({ title, version, total }, index) =>
        `\n  ${index + 1}  ${toText(title)} (v${version}, ${patchCount(total)})`,
    );
    throw new Problem('input', `the input holds ${newest.length} series:${list.join('')}`, [
      'Choose one with --series=<n>.',
    ]);
  }
  if (chosen.missing.length === 0) return series[newest.indexOf(chosen)] ?? [];
  const missing = someOf(
    chosen.missing.map((number) => `${number}/${chosen.total}`),
    10,
  );
  throw new Problem(
    'input',
    `"${toText(chosen.title)}" v${chosen.version} is incomplete: patch ${missing} is missing`,
    ['Add the missing mail to the input, or open it in the window to apply the others.'],
  );
}
