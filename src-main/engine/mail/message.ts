import { type ByteString, isBlank, trimEnd } from '../bytes';

/** No white space at line ends, no blank lines at either end, and never two in a row. */
export function tidyMessage(message: ByteString): ByteString {
  const lines = message.split('\n').map(trimEnd).join('\n');
  const tidy = trimEnd(lines.replace(/\n{3,}/g, '\n\n').replace(/^\n+/, ''));
  return tidy && `${tidy}\n`;
}

const TRAILER = /^[A-Za-z0-9-]+[ \t]*:/;
const WRITTEN_BY_GIT = /^(Signed-off-by: |\(cherry picked from commit )/;

/**
 * The lines of the last paragraph, if git-interpret-trailers(1) takes it for trailers: all its lines are,
 * or a quarter are and one of them is git's own or named in its config.
 */
export function trailerBlock(message: ByteString, configuredTokens: string[] = []): ByteString[] {
  const lines = trimEnd(message)
    .split('\n')
    .filter((line) => !line.startsWith('#'));
  while (lines.length > 0 && isBlank(lines.at(-1) ?? '')) lines.pop();
  const gap = lines.findLastIndex(isBlank);
  if (gap < 0) return [];

  const paragraph = lines.slice(gap + 1);
  let trailers = 0;
  let others = 0;
  let inTrailer = false;
  for (const line of paragraph) {
    if (inTrailer && /^[ \t]/.test(line)) continue;
    inTrailer = TRAILER.test(line) || WRITTEN_BY_GIT.test(line);
    if (inTrailer) trailers++;
    else others++;
  }
  const mostlyTrailers =
    trailers * 3 >= others &&
    paragraph.some(
      (line) =>
        WRITTEN_BY_GIT.test(line) ||
        configuredTokens.includes(line.split(':')[0]?.trim().toLowerCase() ?? ''),
    );
  return others === 0 || mostlyTrailers ? paragraph : [];
}

export const trailerLines = (message: ByteString): ByteString[] =>
  trailerBlock(message).filter((line) => TRAILER.test(line));

/** `unless` says where the same sign-off makes another one needless. */
export function signOff(
  message: ByteString,
  signer: ByteString,
  unless: 'last' | 'anywhere',
  configuredTokens: string[],
): ByteString {
  const line = `Signed-off-by: ${signer}`;
  const complete = message === '' || message.endsWith('\n') ? message : `${message}\n`;
  const trailers = trailerBlock(complete, configuredTokens);
  const present = unless === 'last' ? trailers.at(-1) === line : trailers.includes(line);
  if (present || complete === `${line}\n`) return complete;
  if (trailers.length > 0 || complete.endsWith('\n\n')) return `${complete}${line}\n`;
  return `${complete || '\n'}\n${line}\n`;
}
