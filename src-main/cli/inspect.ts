import type { Landing } from '../../shared/queue';
import type { Forecast } from '../../shared/review';
import { type PatattVerdict, notesOn } from '../../shared/signature';
import { counted, patchCount, shortId } from '../../shared/words';
import { fromText, toText } from '../engine/bytes';
import { readHead } from '../engine/git/refs';
import { type Repository, lookAround } from '../engine/git/repository';
import { landingsIn } from '../engine/landed/input';
import { asMboxrd } from '../engine/mail/mbox';
import { trailerLines } from '../engine/mail/message';
import { formatPerson } from '../engine/objects/commit';
import { requireCount } from '../engine/plan/apply-options';
import { type AmOptions, configuredAmOptions } from '../engine/plan/options';
import { describeOffer } from '../engine/plan/explain';
import { type PatchMail, readPatchMail, subjectOf } from '../engine/plan/patch-mail';
import { planEach } from '../engine/plan/plan-each';
import { type Step, forecastOf } from '../engine/plan/planner';
import { Problem } from '../engine/problem';
import { type Grouping, type SeriesVersion, groupLetters } from '../engine/series/group';
import { suggestedPatch, suggestionsIn } from '../engine/series/suggestions';
import { type MailSummary, otherMailLabel } from '../engine/series/summary';
import { type Command, option, parseArguments, toggle, withoutDashes } from './arguments';
import { inputAt } from './letters';
import { type Judge, judgeIn } from './signatures';
import { printHints, printLine, showProgress, writeData, writeJson } from './terminal';

interface PatchReport {
  number: number;
  subject: string;
  author: string;
  trailers: string[];
  forecast: Forecast | null;
  repairs: string[];
  /** The other ways to read the mail, none of which was taken. */
  readings: string[];
  messageId: string | null;
  /** The commit on a watched ref that came from it. */
  commit: string | null;
  signature: PatattVerdict;
  fromVersion?: number;
  problem?: string;
  /** The forecast is `failed` only because a partial clone lacks a file. */
  unfetched?: true;
}

interface VersionReport extends Pick<SeriesVersion, 'version' | 'total' | 'missing'> {
  /** What `am --series=` takes. */
  series: number;
  title: string;
  cover: boolean;
  replies: number;
  patches: PatchReport[];
}

/** The part of a report that planning decides. */
type Fate = Pick<PatchReport, 'forecast' | 'repairs' | 'readings' | 'problem' | 'unfetched'>;

export async function run(args: string[]): Promise<number> {
  let asJson = false;
  let fetches = false;
  let wanted: number | undefined;
  const command: Command = {
    usage: [
      'patchdesk inspect [--json] [--fetch] [--suggestion=<n>] [(<mbox> | <Maildir> | <folder> | <link>)...]',
    ],
    options: [
      toggle('--json', 'print JSON, not a table', (on) => (asJson = on)),
      toggle('--fetch', 'in a partial clone, fetch the files that the patches need', (on) => (fetches = on)),
      option(
        '--suggestion <n>',
        'print the diff that a reply suggests, as a patch for "am"',
        (number) => (wanted = requireCount(number, '--suggestion')),
      ),
    ],
  };
  const paths = withoutDashes(parseArguments(args, command));
  const surroundings = await lookAround(process.cwd());
  const options = { ...configuredAmOptions(surroundings), threeWay: true };
  const reading = { keepCr: options.keepCr, literal: options.repair === 'never' };
  const grouping = groupLetters((await inputAt(paths, reading, surroundings)).letters);
  if (wanted !== undefined) return printSuggestion(suggestionsIn(grouping), wanted);

  const repository = surroundings.repository instanceof Problem ? undefined : surroundings.repository;
  const versions = grouping.series.flatMap((own, index) =>
    own.map((version) => ({ series: index + 1, version })),
  );
  const mailsOf = ({ patches }: SeriesVersion): PatchMail[] =>
    patches.map(({ mail, trailers }) =>
      readPatchMail(mail.letter, options, surroundings, { trailers: trailers.map(({ line }) => line) }),
    );
  // Without a repository, no version's mails are needed beside another's.
  const mails = repository ? versions.map(({ version }) => mailsOf(version)) : [];
  const [signatures, landings, fates] = await Promise.all([
    signaturesOf(
      versions.map(({ version }) => version),
      judgeIn(surroundings, repository),
    ),
    repository ? landingsIn(repository, grouping) : new Map<string, Landing>(),
    repository && fatesIn({ ...repository, fetches }, options, mails),
  ]);
  const reports = versions.map(({ series, version }, index): VersionReport => ({
    series,
    ...reportOn(version, mails[index] ?? mailsOf(version), fates?.[index], landings, signatures[index] ?? []),
  }));

  if (asJson) printJson(reports, grouping);
  else for (const line of tableOf(reports, grouping)) printLine(fromText(line));
  if (reports.some(({ patches }) => patches.some(({ unfetched }) => unfetched)))
    printHints(['With --fetch, the files that this partial clone lacks are fetched first.']);
  return 0;
}

function printSuggestion(suggestions: MailSummary[], number: number): number {
  const reply = suggestions[number - 1];
  if (!reply) {
    throw new Problem('input', `there is no suggestion ${number}: the input holds ${suggestions.length}`, [
      '"patchdesk inspect" lists them.',
    ]);
  }
  writeData(asMboxrd(suggestedPatch(reply.letter).raw));
  return 0;
}

async function signaturesOf(versions: SeriesVersion[], judge: Judge): Promise<PatattVerdict[][]> {
  const verdicts: PatattVerdict[][] = [];
  for (const { patches } of versions) verdicts.push(await judge(patches.map(({ mail }) => mail.letter)));
  return verdicts;
}

async function fatesIn(
  repository: Repository,
  options: AmOptions,
  versions: PatchMail[][],
): Promise<Fate[][]> {
  const fates: Fate[][] = [];
  let done = 0;
  await planEach(repository, options, (await readHead(repository)).tree, versions, (steps, index) => {
    fates[index] = steps.map((step) => fateOf(step.mail, step));
    showProgress('Trying the series', ++done, versions.length);
  });
  return fates;
}

function fateOf({ notes, offers, problem }: PatchMail, step?: Step): Fate {
  const failure = step?.outcome.kind === 'failed' ? step.outcome.problem : undefined;
  return {
    forecast: step ? forecastOf(step) : null,
    repairs: notes,
    readings: offers.filter(({ taken }) => !taken).map(describeOffer),
    problem: (failure ?? problem)?.message,
    unfetched: failure?.kind === 'unfetched' || undefined,
  };
}

function reportOn(
  { title, version, total, missing, cover, patches }: SeriesVersion,
  mails: PatchMail[],
  fates: Fate[] | undefined,
  landings: Map<string, Landing>,
  signatures: PatattVerdict[],
): Omit<VersionReport, 'series'> {
  return {
    title: toText(title),
    version,
    total,
    missing,
    cover: cover !== undefined,
    replies: [cover, ...patches].reduce((sum, member) => sum + (member?.replies.length ?? 0), 0),
    patches: mails.map((mail, index) => {
      const { forecast, repairs, readings, problem, unfetched } = fates?.[index] ?? fateOf(mail);
      const { id = '', messageId } = patches[index]?.mail ?? {};
      return {
        number: patches[index]?.number ?? 0,
        subject: toText(subjectOf(mail)),
        author: toText(formatPerson(mail.author)),
        trailers: trailerLines(mail.message).map(toText),
        forecast,
        repairs,
        readings,
        messageId: messageId === undefined ? null : toText(messageId),
        commit: landings.get(id)?.commit ?? null,
        signature: signatures[index] ?? { verdict: 'none' },
        fromVersion: patches[index]?.fromVersion,
        problem,
        unfetched,
      };
    }),
  };
}

function printJson(series: VersionReport[], grouping: Grouping): void {
  const { other, duplicates } = grouping;
  const otherMails = other.map((mail) => ({
    subject: toText(mail.subject),
    kind: otherMailLabel(mail),
    problem: mail.problem?.message,
  }));
  const suggestions = suggestionsIn(grouping).map(({ subject, sender, messageId }) => ({
    subject: toText(subject),
    sender: toText(formatPerson(sender)),
    messageId: messageId === undefined ? null : toText(messageId),
  }));
  writeJson({ series, other: other.length, duplicates: duplicates.length, otherMails, suggestions });
}

function tableOf(reports: VersionReport[], grouping: Grouping): string[] {
  const { other, duplicates } = grouping;
  const lines = reports.flatMap(({ series, title, version, total, missing, cover, replies, patches }) => {
    const facts = [
      `v${version}`,
      patchCount(total),
      cover && 'cover letter',
      replies > 0 && counted(replies, 'reply', 'replies'),
    ];
    const row = (number: number, state: string, text: string): string =>
      `  ${`${number}/${total}`.padStart(7)}  ${state.padEnd(9)}${text}`;
    const rows = patches.flatMap(
      ({
        number,
        subject,
        forecast,
        trailers,
        repairs,
        readings,
        fromVersion,
        problem,
        commit,
        signature,
      }) => [
        row(number, forecast ?? '', subject + (fromVersion ? ` (from v${fromVersion})` : '')),
        ...[
          ...(commit ? [`Landed as ${shortId(commit)}`] : []),
          ...notesOn({ patatt: signature }).map(({ text }) => text),
          ...trailers.filter((line) => !line.startsWith('Signed-off-by')),
          ...repairs,
          ...readings,
          ...(problem?.split('\n') ?? []),
        ].map((line) => ' '.repeat(22) + line),
      ],
    );
    return [
      `Series ${series}: ${title} (${facts.filter(Boolean).join(', ')})`,
      ...rows,
      ...missing.map((number) => row(number, 'missing', '')),
      '',
    ];
  });
  const suggestions = suggestionsIn(grouping);
  if (suggestions.length > 0)
    lines.push('Diffs that replies suggest (--suggestion=<n> prints one as a patch)');
  for (const [index, { sender, subject }] of suggestions.entries())
    lines.push(`  ${String(index + 1).padStart(7)}  ${toText(sender.name)}: ${toText(subject)}`);
  if (other.length > 0) lines.push(`Other mail (${other.length})`);
  for (const mail of other)
    lines.push(
      `  ${otherMailLabel(mail).padEnd(14)}${toText(mail.subject)}${mail.problem ? `: ${mail.problem.message}` : ''}`,
    );
  if (duplicates.length > 0) lines.push(`Left out ${counted(duplicates.length, 'duplicate')}.`);
  return lines;
}
