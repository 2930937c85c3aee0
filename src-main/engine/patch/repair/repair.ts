import type { RepairedLine } from '../../../../shared/review';
import { type ByteString, splitLines, toByteString, toText, withoutNewline } from '../../bytes';
import { type HashAlgorithm, hashObject, isNullId } from '../../objects/object';
import { MODE } from '../../objects/paths';
import { Rope } from '../../objects/rope';
import { Problem, orProblem } from '../../problem';
import { applyHunks } from '../apply-hunks';
import type { FilePatch } from '../model';
import { fileOfHeader } from '../outline';
import { type ParseOptions, parsePatch } from '../parse';
import { type Alignment, type FileLines, alignments, fileLines } from './align';
import { likelyStyles } from './candidates';
import { type Cause, causesOf, describeCauses } from './causes';
import { type Reading, addedLinesOf, findProof, readingIn } from './search';
import { type RoughHunk, type Section, splitSections, withoutDoubledLineEnds } from './sections';

export interface Repair {
  patch: ByteString;
  /** Whether each mended file gives the blob that its `index` line names. */
  proven: boolean;
  causes: Cause[];
  /** What had happened to it, in words. */
  account: string;
  lines: RepairedLine[];
}

export interface RepairSource {
  algorithm: HashAlgorithm;
  parseOptions: ParseOptions;
  /** The blob whose ID starts with these digits. */
  findBlob(prefix: string): Promise<Buffer | undefined>;
  /** Hears each file that a patch has been proven to give. */
  keepBlob(content: Buffer): void;
  /** The file on the branch, which a guess falls back on. */
  currentFile(file: FilePatch): Promise<Buffer | undefined>;
}

const SHORTEST_PROOF = 7;
const MOST_READINGS = 24;
const STEPS_PER_LINE = 60;
const NO_RULE = { checks: new Set<never>(), tabWidth: 8 };

const canBeProven = ({ oldId, newId, hunks, oldMode, newMode }: FilePatch): boolean =>
  hunks.length > 0 &&
  (oldId?.length ?? 0) >= SHORTEST_PROOF &&
  (newId?.length ?? 0) >= SHORTEST_PROOF &&
  (oldMode ?? newMode) !== MODE.gitlink;

const oldBlobOf = (file: FilePatch, source: RepairSource): Promise<Buffer | undefined> =>
  file.kind === 'create' ? Promise.resolve(Buffer.alloc(0)) : source.findBlob(file.oldId ?? '');

/** The proof: on the old blob that its `index` line names, the patch gives the new one. `undefined` if it cannot be put. */
export async function passesProof(file: FilePatch, source: RepairSource): Promise<boolean | undefined> {
  const old = canBeProven(file) ? await oldBlobOf(file, source) : undefined;
  if (!old || !file.newId) return undefined;
  const { content, placements } = applyHunks(Rope.of(old), file.hunks, NO_RULE, { unidiffZero: true });
  if (placements.includes(undefined)) return false;
  const passes = isNullId(file.newId)
    ? content.length === 0
    : hashObject(source.algorithm, 'blob', content).startsWith(file.newId);
  if (passes) source.keepBlob(content.whole());
  return passes;
}

interface Damaged {
  section: Section;
  file: FilePatch;
  content: FileLines;
  hasOldBlob: boolean;
  readings: Alignment[][];
}

/** Gives `undefined` if nothing is wrong with `patch`, or if it cannot be mended. */
export async function repairPatch(patch: ByteString, source: RepairSource): Promise<Repair | undefined> {
  const single = withoutDoubledLineEnds(patch);
  const text = single.endsWith('\n') ? single : `${single}\n`;
  const causes: Cause[] = [
    ...(single === patch ? [] : (['doubled'] as const)),
    ...(text === single ? [] : (['finalNewline'] as const)),
  ];
  const { preamble, sections } = splitSections(text);

  const damaged = new Map<Section, Damaged>();
  for (const section of sections) {
    if (section.hunks.length === 0 || (await isSound(section, source))) continue;
    const examined = await examine(section, source);
    if (!examined) return undefined;
    damaged.set(section, examined);
  }

  // One client did this to all of the files, so each is evidence for the others.
  const likeliest = [...damaged.values()].flatMap(({ readings }) => readings[0] ?? []);
  const known = likeliest.flatMap(({ lines }) =>
    lines.filter(({ sign, pieces }) => sign !== '+' && pieces.length > 0),
  );
  const repair: Repair = { patch: preamble, proven: true, causes, account: '', lines: [] };
  for (const section of sections) {
    const broken = damaged.get(section);
    if (section.hunks.length === 0 && !section.source.startsWith(section.header)) causes.push('headers');
    if (!broken) {
      repair.patch += section.hunks.length === 0 ? section.header : section.source;
      continue;
    }
    const { file, content, readings, hasOldBlob } = broken;
    const [hunks = []] = readings;
    const styles = likelyStyles(known, addedLinesOf(hunks));
    const guess = styles[0] && readingIn(hunks, styles[0]);
    const removesFile = isNullId(file.newId ?? '') && hunks[0]?.lines.length === content.lines.length;
    const proven = !hasOldBlob
      ? undefined
      : removesFile
        ? guess
        : findProof(readings, content, styles, { algorithm: source.algorithm, id: file.newId ?? '' });
    const reading = proven ?? guess;
    // What is missing from a patch that was cut off cannot be guessed.
    if (!reading || (!proven && section === sections.at(-1) && reading.hunks.at(-1)?.cutOff))
      return undefined;
    const before = causes.length;
    repair.patch += section.header + formatHunks(broken, reading, causes, repair.lines);
    if (causes.length === before && !section.source.startsWith(section.header)) causes.push('headers');
    const wholeMailWasAltered = text !== patch && (single !== patch || section === sections.at(-1));
    if (!proven && (causes.length > before || wholeMailWasAltered)) repair.proven = false;
  }
  return causes.length > 0 ? { ...repair, account: describeCauses(causes).join(', and ') } : undefined;
}

async function isSound({ source: text }: Section, source: RepairSource): Promise<boolean> {
  const files = orProblem(() => parsePatch(text, source.parseOptions));
  const [file] = files instanceof Problem ? [] : files;
  return (
    file !== undefined &&
    ((file.oldMode ?? file.newMode) === MODE.gitlink || (await passesProof(file, source)) === true)
  );
}

async function examine(section: Section, source: RepairSource): Promise<Damaged | undefined> {
  const file = fileOfHeader(section.header, source.parseOptions);
  if (!file) return undefined;
  const oldBlob = canBeProven(file) ? await oldBlobOf(file, source) : undefined;
  const content = fileLines(
    splitLines(toByteString(oldBlob ?? (await source.currentFile(file)) ?? Buffer.alloc(0))),
  );

  const choices = section.hunks.map((hunk) => alignmentsNear(hunk, content));
  if (choices.some((list) => list.length === 0)) return undefined;
  const first = choices.flatMap((list) => list.slice(0, 1));
  const others = choices.flatMap((list, index) =>
    list.slice(1).map((other) => first.map((kept, at) => (at === index ? other : kept))),
  );
  return {
    section,
    file,
    content,
    hasOldBlob: oldBlob !== undefined,
    readings: [first, ...others].slice(0, MOST_READINGS),
  };
}

/** At the stated line if the hunk fits there, and otherwise at the nearest place where it does. */
function alignmentsNear(hunk: RoughHunk, content: FileLines): Alignment[] {
  const stated = Math.min(
    hunk.oldCount === 0 ? hunk.oldStart : Math.max(hunk.oldStart - 1, 0),
    content.lines.length,
  );
  const budget = { steps: (hunk.lines.length + content.lines.length + 100) * STEPS_PER_LINE };
  for (let distance = 0; distance <= content.lines.length && budget.steps > 0; distance++) {
    for (const start of new Set([stated + distance, stated - distance])) {
      if (start < 0 || start > content.lines.length) continue;
      const found: Alignment[] = [];
      for (const alignment of alignments(hunk, content, start, budget))
        if (found.push(alignment) === MOST_READINGS) break;
      if (found.length > 0) return found;
    }
  }
  return [];
}

/** Also notes each line that differs from the mail's, and why. */
function formatHunks(
  { section, file }: Damaged,
  { hunks, added }: Reading,
  causes: Cause[],
  changed: RepairedLine[],
): ByteString {
  let addedSoFar = 0;
  const formatted = hunks.map(({ lines, countsAgree }, index) => {
    if (!countsAgree) causes.push('counts');
    const body = lines.map(({ sign, pieces, actual, noNewline, wrongSign }) => {
      const text = actual === undefined ? (added[addedSoFar++] ?? '') : withoutNewline(actual);
      const received = pieces.map((piece, at) => (at === 0 ? (wrongSign ?? sign) + piece : piece));
      if (received.length !== 1 || received[0] !== sign + text) {
        causes.push(...causesOf(received, sign + text));
        changed.push({
          path: toText(file.newPath),
          received: toText(received.join('\n')),
          restored: toText(sign + text),
        });
      }
      const unterminated = actual === undefined ? noNewline : !actual.endsWith('\n');
      return `${sign}${text}\n${unterminated ? '\\ No newline at end of file\n' : ''}`;
    });
    const count = (excluded: string): number => lines.filter(({ sign }) => sign !== excluded).length;
    const { oldStart, newStart } = section.hunks[index] ?? {};
    return `@@ -${oldStart},${count('+')} +${newStart},${count('-')} @@\n${body.join('')}`;
  });
  return formatted.join('');
}
