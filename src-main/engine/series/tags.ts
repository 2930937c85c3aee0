import type { ByteString } from '../bytes';

/** What the prefixes of a subject say, in any of their spellings: "[PATCH v2 1/3]", "[RFC][PATCHv2 01 of 12]". */
export interface Tags {
  isReply: boolean;
  isPullRequest: boolean;
  version?: number;
  number?: number;
  total?: number;
  /** The subject without them. */
  title: ByteString;
}

export function parseTags(subject: ByteString): Tags {
  let brackets = '';
  let isReply = false;
  let length = 0;
  for (const [prefix] of subject.matchAll(/(?:re|aw|sv|antw|fwd?)(?:\[\d+\])? ?:|[ \t]|\[[^\]]*\]/giy)) {
    if (prefix.startsWith('[')) brackets += ` ${prefix.slice(1, -1)}`;
    else if (/^(re|aw|sv|antw)/i.test(prefix) && !/patch/i.test(brackets)) isReply = true;
    length += prefix.length;
  }
  const position = /(?<![\w.])(\d{1,5}) ?(?:\/|of) ?(\d{1,5})(?![\w.])/i.exec(
    brackets.replace(/patch(?=\d+ ?\/)/i, 'patch '),
  );
  const version = /(?:(?<![a-z0-9.])|patch)(?:v|ver(?:sion)? ?|take ?|rev ?)(\d{1,3})(?![\w.])/i.exec(
    brackets,
  );
  return {
    isReply,
    isPullRequest: /\bpull\b/i.test(brackets) && !position?.[1]?.match(/[1-9]/),
    version: version ? Number(version[1]) : undefined,
    number: position ? Number(position[1]) : undefined,
    total: position ? Number(position[2]) : undefined,
    title: subject.slice(length),
  };
}
