import * as fs from 'node:fs';
import { dirname, resolve } from 'node:path';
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
import { Problem } from '../problem';
import { decodeFile } from './decode';
import { isMaildir, maildirFiles, patchFolderFiles } from './folders';
import { MAX_WHOLE_BYTES, piecesOf } from './pieces';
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
const FORMAT_SAMPLE_BYTES = 64 * 1024;

export const readLetters = (source: Source, options: ReadOptions): Letter[] =>
  Array.from(readLettersInPieces(source, options), ({ letters }) => letters).flat();

/** `done` and `total` count the source's bytes, or its files. */
interface Piece {
  letters: Letter[];
  done: number;
  total: number;
}

/** A long mailbox comes in several pieces. */
export function* readLettersInPieces(source: Source, options: ReadOptions): Generator<Piece, void, void> {
  const whole = (letters: Letter[]): Piece => ({
    letters,
    done: 1,
    total: 1,
  });
  if ('content' in source) return yield whole(lettersInFile(source.content, source.name, options));
  const { path } = source;
  const stat = unlessMissing(() => fs.statSync(path));
  if (!stat) throw new Problem('input', `could not open '${path}' for reading: No such file or directory`);
  if (stat.isDirectory()) return yield* piecesOfFolder(path, options);
  if (stat.size >= MAX_WHOLE_BYTES && !options.streams)
    throw new Problem('input', `${path} holds more than 2 GiB`, ['Save a smaller part of the archive.']);
  let done = 0;
  for (const piece of piecesOf(path, stat.size)) {
    const format = options.format ?? (done > 0 ? 'mbox' : undefined);
    done += piece.length;
    yield { letters: lettersInFile(piece, path, { ...options, format }), done, total: stat.size };
  }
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

function notMail(head: ByteString, name: string): Problem {
  const failure = (why: string, hint: string): Problem => new Problem('input', `${name} ${why}`, [hint]);
  if (head.trim() === '') return failure('is empty', 'Save or download it again.');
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
