/** A zip, a tar, or a compressed file, read as the folder or the file that it holds. */
import { posix } from 'node:path';
import type { Letter } from '../mail/letter';
import { MAX_MAIL_BYTES } from '../mail/mbox';
import { Problem, orProblem } from '../problem';
import { Allowance, unpackYourself } from './allowance';
import { type Chunks, decompressed, isCompressed, peek, sizeOf } from './compression';
import { inNaturalOrder, isPatchFileName } from './folders';
import { type Member, isTar, isZip, tarMembers, zipMembers } from './members';
import { type Piece, piecesOfChunks } from './pieces';
import { SERIES_FILE, followSeries, parseSeries } from './quilt';

export interface Packed {
  name: string;
  /** Is called once to measure it, and once to read it. */
  open: () => Chunks;
  limit?: number;
}

/** `isSequel` is set for the pieces of a long mailbox after its first. */
export type ReadPiece = (content: Buffer, name: string, isSequel: boolean) => Letter[];

interface Listing {
  sizes: Map<string, number>;
  series?: { path: string; text: string };
}

const MOST_FILES = 100_000;
const LONGEST_SERIES_FILE = 2 ** 20;
/** The path of the one file in a gzip or xz. */
const ONLY_FILE = '';

export const attachedArchive = (content: Buffer): Packed => ({
  name: 'an attachment',
  open: () => [content],
  limit: MAX_MAIL_BYTES,
});

export const isArchive = (head: Buffer): boolean => isZip(head) || isTar(head);
export const isPacked = (head: Buffer): boolean => isCompressed(head) || isArchive(head);

const isHidden = (path: string): boolean => /(^|\/)(\.(?!\.\/)|__MACOSX\/)/.test(path);

function* membersOf({ name, open, limit }: Packed): Generator<Member, void, void> {
  const { head, chunks } = peek(decompressed(open(), name, new Allowance(name, limit)));
  if (!isArchive(head)) return yield { path: ONLY_FILE, chunks };
  const allowance = new Allowance(name, limit);
  const members = isZip(head)
    ? zipMembers(Buffer.concat([...chunks]), allowance)
    : tarMembers(chunks, allowance);
  for (const member of members) {
    const path = posix.normalize(member.path.replaceAll('\\', '/'));
    if (isHidden(path)) continue;
    yield { path, chunks: decompressed(member.chunks, `${name}/${path}`, allowance) };
  }
}

/** Goes through all of it and keeps nothing, so that damage or a size past the limit is met before any mail is given. */
function list(packed: Packed): Listing {
  const listing: Listing = { sizes: new Map() };
  for (const { path, chunks } of membersOf(packed)) {
    const isSeries =
      posix.basename(path) === SERIES_FILE && path.length < (listing.series?.path.length ?? Infinity);
    if (!isSeries) listing.sizes.set(path, sizeOf(chunks));
    else {
      let text = '';
      for (const chunk of chunks) if (text.length < LONGEST_SERIES_FILE) text += chunk.toString();
      listing.series = { path, text };
    }
    if (listing.sizes.size > MOST_FILES) throw unpackYourself(`${packed.name} holds more than 100,000 files`);
  }
  return listing;
}

export function holdsPatchFiles(packed: Packed): boolean {
  const listing = orProblem(() => list(packed));
  return !(listing instanceof Problem) && [...listing.sizes.keys()].some(isPatchFileName);
}

export function* piecesOfPacked(packed: Packed, read: ReadPiece): Generator<Piece, void, void> {
  const { name } = packed;
  const { sizes, series } = list(packed);
  const paths = inNaturalOrder([...sizes.keys()]);
  const folder = posix.dirname(series?.path ?? '');
  const entries = series && parseSeries(series.text, `${name}/${series.path}`);
  const named = entries
    ? entries.map(({ file }) => posix.join(folder, file))
    : paths.filter(
        (path) => path === ONLY_FILE || isPatchFileName(path) || /(^|\/)(cur|new)\/\d[^/]*$/.test(path),
      );
  const order = named.length > 0 ? named : paths;
  const wanted = new Set(order);
  const total = order.reduce((sum, path) => sum + (sizes.get(path) ?? 0), 1);

  // The files come in the order of the archive, so those that are early wait for their turn.
  const early = new Map<string, Letter[]>();
  let [done, turn, count] = [0, 0, 0];
  for (const { path, chunks } of membersOf(packed)) {
    if (!wanted.delete(path)) continue;
    const source = path === ONLY_FILE ? name : `${name}/${path}`;
    const own: Letter[] = [];
    let isSequel = false;
    for (const content of piecesOfChunks(chunks, source)) {
      const found = orProblem(() => read(content, source, isSequel));
      // Where no name says what a file is, those that are no mail are passed over.
      if (found instanceof Problem && named.length > 0) throw found;
      const letters = found instanceof Problem ? [] : path === ONLY_FILE ? found : found.map(inFolder);
      [done, count, isSequel] = [Math.min(done + content.length, total - 1), count + letters.length, true];
      if (!entries && path === order[turn]) yield { letters, done, total };
      else for (const letter of letters) own.push(letter);
    }
    early.set(path, own);
    for (let letters; !entries && (letters = early.get(order[turn] ?? '/')); turn++)
      if (early.delete(order[turn] ?? '') && letters.length > 0) yield { letters, done, total };
  }
  if (count === 0 && !entries)
    throw new Problem('input', `${name} holds no mail and no patch`, [
      'It should hold .patch, .eml or .mbox files.',
    ]);
  const listed =
    entries && followSeries(entries, `${name}/${series.path}`, (file) => early.get(posix.join(folder, file)));
  yield { letters: listed ?? [], done: total, total };
}

const inFolder = (letter: Letter): Letter => ({ ...letter, fromFolder: true });
