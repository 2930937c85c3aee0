import { type ByteString, trimEnd } from '../bytes';
import type { ObjectStore } from '../git/object-store';
import type { Surroundings } from '../git/repository';
import { tryRecode } from '../mail/charset';
import { type Commit, parseCommit } from '../objects/commit';
import type { ObjectId } from '../objects/object';

export interface OutgoingCommit extends Commit {
  id: ObjectId;
}

export function outputCharset({ config }: Surroundings): string {
  return config.string('i18n.logOutputEncoding') ?? config.string('i18n.commitEncoding') ?? 'UTF-8';
}

/** With its message and author in `charset`, where they can be converted. */
export async function readCommitAs(
  store: ObjectStore,
  id: ObjectId,
  charset: string,
): Promise<OutgoingCommit> {
  const commit = parseCommit(await store.read(id));
  const convert = (text: ByteString): ByteString =>
    tryRecode(text, commit.encoding ?? 'UTF-8', charset) ?? text;
  return {
    ...commit,
    id,
    message: convert(commit.message),
    author: { ...commit.author, name: convert(commit.author.name) },
  };
}

/** The lines of the first paragraph, and the rest without white space at line ends. */
export function splitMessage(message: ByteString): { titleLines: ByteString[]; body: ByteString } {
  const text = message.split('\n').map(trimEnd).join('\n').replace(/^\n+/, '');
  const gap = text.indexOf('\n\n');
  const body = gap < 0 ? '' : trimEnd(text.slice(gap).replace(/^\n+/, ''));
  return { titleLines: trimEnd(gap < 0 ? text : text.slice(0, gap)).split('\n'), body: body && `${body}\n` };
}

export const titleOf = (commit: Commit): ByteString => splitMessage(commit.message).titleLines.join(' ');
