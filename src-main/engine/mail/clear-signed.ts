import type { ByteString } from '../bytes';

const OPENING = /^\n{0,4}-----BEGIN PGP SIGNED MESSAGE-----\n(?:[\w-]+: .*\n){0,8}\n/;
const CLOSING = '\n-----BEGIN PGP SIGNATURE-----';

/**
 * The text inside an inline signature (RFC 9580, section 7), which puts "- " before each line that starts with a dash,
 * and so before each that a patch removes. The signature is not checked.
 */
export function signedText(content: ByteString): ByteString | undefined {
  const start = OPENING.exec(content)?.[0].length;
  if (start === undefined) return undefined;
  const end = content.indexOf(CLOSING, start);
  return end < 0 ? undefined : content.slice(start, end + 1).replace(/(?<=^|\n)- /g, '');
}
