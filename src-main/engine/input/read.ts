import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type ByteString, toByteString } from '../bytes';
import { unlessMissing } from '../files';
import {
  type PatchFormat,
  detectFormat,
  mailFromMercurial,
  mailFromStgit,
  stgitSeriesFiles,
} from '../mail/foreign-formats';
import { type Letter, plainLetter } from '../mail/letter';
import { isMboxrd, requireMailsWithinLimit, splitMbox, unescapeMboxrd } from '../mail/mbox';
import { damagedContextDiff } from '../patch/absent';
import { holdsContextDiff } from '../patch/context-diff';
import { Problem } from '../problem';
import { unpackYourself } from './allowance';
import { isBundle } from './bundle-signature';
import { decodeFile } from './decode';
import { isMaildir, maildirFiles, patchFolderFiles } from './folders';
import { type ReadPiece, isArchive, isPacked, piecesOfPacked } from './packed';
import { MAX_WHOLE_BYTES, type Piece, chunksOf, headOf, piecesOf } from './pieces';
import { SERIES_FILE, followSeries, parseSeries } from './quilt';
import { lettersIn, lettersInMail, lineEndsOf } from './recognise';

/** A file or folder on disk, or content that was piped, pasted or dropped. */
export type Source = { path: string } | { name: string; content: Buffer };

export interface ReadOptions {
  format?: PatchFormat;
  keepCr?: boolean;
  /** Read exactly as git does, with nothing decoded or recognised that git would not. */
  literal: boolean;
  /** The reader lets go of each piece, so a mailbox may have any size. */
  streams?: boolean;
}

const FILES_IN_A_PIECE = 100;
const SMALL_FILE_BYTES = 2 ** 20;
const OTHER_THAN_QUILT = /^(?:# This series applies on GIT commit|From |[\w-]+: |diff -|--- )/m;
const FORMAT_SAMPLE_BYTES = 64 * 1024;

export const readLetters = (source: Source, options: ReadOptions): Letter[] =>
  Array.from(readLettersInPieces(source, options), ({ letters }) => letters).flat();

const whole = (letters: Letter[]): Piece => ({ letters, done: 1, total: 1 });

/** A long mailbox comes in several pieces. */
export function* readLettersInPieces(source: Source, options: ReadOptions): Generator<Piece, void, void> {
  const read: ReadPiece = (content, name, isSequel) =>
    lettersInFile(content, name, { ...options, format: options.format ?? (isSequel ? 'mbox' : undefined) });
  if ('content' in source) {
    const { name, content } = source;
    if (!options.literal && isPacked(content))
      return yield* piecesOfPacked({ name, open: () => [content] }, read);
    return yield whole(read(content, name, false));
  }
  const { path } = source;
  const stat = unlessMissing(() => fs.statSync(path));
  if (!stat) throw new Problem('input', `could not open '${path}' for reading: No such file or directory`);
  if (stat.isDirectory()) return yield* piecesOfFolder(path, options);
  if (stat.size >= MAX_WHOLE_BYTES && !options.streams)
    throw new Problem('input', `${path} holds more than 2 GiB`, ['Save a smaller part of the archive.']);
  // A pipe can be read only once.
  if (!stat.isFile())
    return yield* readLettersInPieces({ name: path, content: fs.readFileSync(path) }, options);
  const head = options.literal ? undefined : headOf(path);
  if (head && isPacked(head)) {
    const open = (): Iterable<Buffer> =>
      stat.size <= SMALL_FILE_BYTES ? [fs.readFileSync(path)] : chunksOf(path);
    return yield* piecesOfPacked({ name: path, open }, read);
  }
  if (head && !options.format && basename(path) === SERIES_FILE && !OTHER_THAN_QUILT.test(toByteString(head)))
    return yield whole(lettersOfSeries(path, options));
  let done = 0;
  for (const piece of piecesOf(path, stat.size)) {
    const letters = read(piece, path, done > 0);
    yield { letters, done: (done += piece.length), total: stat.size };
  }
}

function lettersOfSeries(path: string, options: ReadOptions): Letter[] {
  const entries = parseSeries(decodeFile(fs.readFileSync(path), path).toString(), path);
  return followSeries(entries, path, (file) => {
    const name = join(dirname(path), file);
    const isFile = unlessMissing(() => fs.statSync(name))?.isFile();
    return isFile ? readLetters({ name, content: fs.readFileSync(name) }, options) : undefined;
  });
}

function* piecesOfFolder(path: string, options: ReadOptions): Generator<Piece, void, void> {
  if (options.literal || isMaildir(path)) {
    const mails = maildirFiles(path);
    for (let start = 0; start < mails.length; start += FILES_IN_A_PIECE) {
      const some = mails.slice(start, start + FILES_IN_A_PIECE);
      const letters = some.flatMap((file) => {
        const content = fs.readFileSync(file);
        requireMailsWithinLimit(content, file);
        return fromMail(toByteString(content), path, options);
      });
      yield { letters, done: start + some.length, total: mails.length };
    }
    return;
  }
  const series = join(path, SERIES_FILE);
  if (unlessMissing(() => fs.statSync(series))?.isFile())
    return yield* readLettersInPieces({ path: series }, options);
  const files = patchFolderFiles(path);
  if (files.length === 0) {
    throw new Problem('input', `the folder ${path} holds no mail`, [
      'It should be a Maildir, or hold .patch, .eml or .mbox files.',
    ]);
  }
  for (const [index, file] of files.entries()) {
    for (const { letters, done, total } of readLettersInPieces({ path: file }, options))
      yield {
        letters: letters.map((letter) => ({ ...letter, fromFolder: true })),
        done: index + done / total,
        total: files.length,
      };
  }
}

function fromMail(mail: ByteString, source: string, { literal, keepCr }: ReadOptions): Letter[] {
  return literal
    ? [{ ...plainLetter(mail, source), raw: lineEndsOf(mail, keepCr ?? false) }]
    : lettersInMail(mail, { source, keepCr });
}

function lettersInFile(raw: Buffer, name: string, options: ReadOptions): Letter[] {
  const { literal, keepCr } = options;
  const content = literal ? raw : decodeFile(raw, name);
  if (!literal && isArchive(content)) throw unpackYourself(`${name} is an archive inside another file`);
  if (!literal && isBundle(content))
    throw new Problem('input', `${name} is a git bundle, which holds commits and no mail`, [
      'Open it in the window, as "patchdesk FILE" does, to review and merge them.',
    ]);
  requireMailsWithinLimit(content, name);
  const head = content.toString('latin1', 0, FORMAT_SAMPLE_BYTES);
  const detected = detectFormat(head);
  switch (options.format ?? (literal || detected === 'stgit-series' ? detected : undefined)) {
    case 'mbox':
      return splitMbox(content, !literal).flatMap((mail) => fromMail(mail, name, options));
    case 'mboxrd':
      // A mail whose separator names the format is unescaped as it is recognised.
      return splitMbox(content).flatMap((mail) =>
        fromMail(!literal && isMboxrd(mail) ? mail : unescapeMboxrd(mail), name, options),
      );
    case 'hg':
      return [plainLetter(mailFromMercurial(toByteString(content)), name)];
    case 'stgit':
      return [plainLetter(mailFromStgit(toByteString(content)), name)];
    case 'stgit-series':
      return stgitSeriesFiles(content.toString()).flatMap((file) =>
        readLetters({ path: resolve(dirname(name), file) }, { ...options, format: 'stgit' }),
      );
    case undefined: {
      if (literal) throw new Problem('unknown-format', 'Patch format detection failed.');
      const letters = isWebPage(head) ? [] : lettersIn(content, { source: name, keepCr });
      if (letters.length === 0) throw notMail(head, name);
      return letters;
    }
  }
}

const isWebPage = (head: ByteString): boolean => /^\s*<(!doctype html|html|\?xml)/i.test(head);

export function bareDiff(name: string): Problem {
  return new Problem('input', `${name} is a diff without an author or a subject`, [
    'Open it in the window, which asks for them, or apply it without a commit by "patchdesk apply".',
  ]);
}

const OTHER_FORMATS = [
  { name: 'bzip2', magic: /^BZh[1-9]1AY&SY/ },
  { name: 'Zstandard', magic: /^\x28\xb5\x2f\xfd/ },
  { name: '7z', magic: /^7z\xbc\xaf/ },
  { name: 'RAR', magic: /^Rar!\x1a/ },
];

function notMail(head: ByteString, name: string): Problem {
  const failure = (why: string, hint: string): Problem => new Problem('input', `${name} ${why}`, [hint]);
  if (head.trim() === '') return failure('is empty', 'Save or download it again.');
  const format = OTHER_FORMATS.find(({ magic }) => magic.test(head))?.name;
  if (format) return unpackYourself(`${name} is packed as ${format}, which is not read`);
  if (holdsContextDiff(head)) return damagedContextDiff(name);
  if (head.includes('-----BEGIN PGP MESSAGE-----'))
    return failure('is encrypted', 'Decrypt it, and open the result.');
  if (isWebPage(head)) {
    return failure(
      'is a web page (HTML), not a patch',
      'Look on that page for a link named "raw", "mbox" or "patch", and save that.',
    );
  }
  return failure(
    'holds no mail and no patch',
    'Choose an mbox, a Maildir, or files saved as .patch or .eml.',
  );
}
