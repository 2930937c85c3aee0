import { isUtf8 } from 'node:buffer';
import { type ByteString, fromText, toBuffer, toByteString, trimEnd } from '../bytes';
import type { ObjectId } from './object';
import type { Person, Timestamp } from './person';

export interface Identity extends Person {
  time: Timestamp;
}

export interface Commit {
  tree: ObjectId;
  parents: ObjectId[];
  author: Identity;
  committer: Identity;
  /** Named only when it is not UTF-8. */
  encoding?: string;
  /** For a merge: the signed tag that led to its second parent. */
  mergeTag?: ByteString;
  message: ByteString;
}

export const formatPerson = ({ name, email }: Person): ByteString => `${name} <${email}>`;

const formatIdentity = (identity: Identity): ByteString =>
  `${formatPerson(identity)} ${identity.time.seconds} ${identity.time.zone}`;

export function parseIdentity(line: ByteString): Identity {
  const [, name = '', email = '', seconds = '0', zone = '+0000'] =
    /^([^<]*)<([^>]*)>(?:[^]*?(\d+) ([+-]\d+)[ \n]*$)?/.exec(line) ?? [];
  return { name: trimEnd(name), email, time: { seconds: Number(seconds), zone } };
}

export function serializeCommit(commit: Commit): Buffer {
  const headers = [
    `tree ${commit.tree}`,
    ...commit.parents.map((parent) => `parent ${parent}`),
    `author ${formatIdentity(commit.author)}`,
    `committer ${formatIdentity(commit.committer)}`,
    ...(commit.encoding ? [`encoding ${commit.encoding}`] : []),
    ...(commit.mergeTag ? [`mergetag ${commit.mergeTag.replace(/\n$/, '').replaceAll('\n', '\n ')}`] : []),
  ];
  const text = `${headers.join('\n')}\n\n${commit.message}`;
  return toBuffer(commit.encoding ? text : asValidUtf8(text));
}

/** Like git, takes each byte that is not UTF-8 for Latin-1. Non-characters such as U+FFFF count as not UTF-8. */
export function asValidUtf8(text: ByteString): ByteString {
  return text.replace(
    /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g,
    (sequence) => {
      const bytes = toBuffer(sequence);
      return isUtf8(bytes) && !/\p{Noncharacter_Code_Point}/u.test(bytes.toString())
        ? sequence
        : fromText(sequence);
    },
  );
}

export function parseCommit(data: Buffer): Commit {
  const text = toByteString(data);
  const gap = text.indexOf('\n\n');
  const headers = (gap < 0 ? text : text.slice(0, gap)).split('\n');
  const values = (name: string): ByteString[] =>
    headers.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
  return {
    tree: values('tree')[0] ?? '',
    parents: values('parent'),
    author: parseIdentity(values('author')[0] ?? ''),
    committer: parseIdentity(values('committer')[0] ?? ''),
    encoding: values('encoding')[0],
    message: gap < 0 ? '' : text.slice(gap + 2),
  };
}
