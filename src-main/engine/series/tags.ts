import type { ByteString } from '../bytes';
import { prefixAt } from '../mail/prefixes';

/** What the prefixes of a subject say, in any of their spellings: "[PATCH v2 1/3]", "[RFC][PATCHv2 01 of 12]". */
export interface Tags {
  isReply: boolean;
  isPullRequest: boolean;
  version?: number;
  /** A patch that was added later may have one past the total, or a fraction. */
  number?: number;
  total?: number;
  /** The subject without them. */
  title: ByteString;
}

export function parseTags(subject: ByteString): Tags {
  let brackets = '';
  let isReply = false;
  let length = 0;
  let saysPatch = false;
  const spaceOrTag = /[ \t]+|\[([^\]]*)\]/y;
  for (;;) {
    spaceOrTag.lastIndex = length;
    const [passed, tag] = spaceOrTag.exec(subject) ?? [];
    const prefix = passed ? undefined : prefixAt(subject, length);
    if (!passed && !prefix) break;
    if (tag !== undefined) brackets += ` ${tag}`;
    saysPatch ||= /patch/i.test(tag ?? '');
    isReply ||= prefix?.kind === 'reply' && !saysPatch;
    length += passed?.length ?? prefix?.length ?? 0;
  }
  const position = /(?<![\w.])(\d{1,5}(?:\.\d)?) ?(?:\/|of) ?(\d{1,5})(?![\w.])/i.exec(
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

/** The words in a subject's brackets that say neither that it is a patch nor which: "RFC", "net-next". */
export function prefixesOf(subject: ByteString): ByteString[] {
  const lead = subject.slice(0, subject.length - parseTags(subject).title.length);
  const words = (lead.match(/\[[^\]]*\]/g) ?? [])
    .join(' ')
    .replace(/(?<![\w.])\d+(?:\.\d)? ?(?:\/|of) ?\d+(?![\w.])/gi, ' ')
    .split(/[ \t,[\]]+/)
    .flatMap((word) => word.replace(/^(rfc)[/_-]?patch.*/i, '$1'));
  return [...new Set(words)].filter((word) => !/^(patch(es|set)?[\d/]*)?-?(v\d+)?$/i.test(word));
}
