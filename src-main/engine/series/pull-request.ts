/** What `git request-pull` writes, as mail clients and people leave it. */
import { type ByteString, toText } from '../bytes';

export interface PullRequest {
  url: string;
  ref: string;
  /** The tip that is asked for. Old releases of git named none. */
  commit?: string;
}

const PLACE =
  /^[ \t]*(?:are|is) available in the git repository at:?\s+(\S+)(?:[ \t]+|[ \t]*\r?\n[ \t]*)?(?!for you\b)(\S*)/im;
const TIP = /^[ \t]*for you to fetch changes up to\s+([0-9a-f]{64}|[0-9a-f]{40})\b/im;

export function pullRequestIn(text: ByteString): PullRequest | undefined {
  const [, url, ref] = PLACE.exec(text) ?? [];
  if (!url) return undefined;
  // "local:remote" is how the command is given a name that differs over there.
  return {
    url: toText(url),
    ref: toText(ref?.replace(/^.*:/, '') || 'HEAD'),
    commit: TIP.exec(text)?.[1]?.toLowerCase(),
  };
}

/** What the sender says above the request. */
export const wordsAboveRequest = (text: ByteString): ByteString =>
  text.split(/^The following changes since commit/im)[0] ?? '';
