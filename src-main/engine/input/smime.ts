/** S/MIME in its opaque form (RFC 8551, section 3.5.2) has the mail inside the signature, which is not checked. */
import type { AsnType } from 'asn1js';
import { type ByteString, toBuffer, toByteString } from '../bytes';
import { headerValue } from '../mail/headers';
import { stripCarriageReturns } from '../mail/mbox';
import type { MimePart } from '../mail/mime';
import library from './mail-library';

const SIGNED_DATA = '1.2.840.113549.1.7.2';

const childrenOf = (value: AsnType | undefined): AsnType[] =>
  value instanceof library.asn1.Constructed ? value.valueBlock.value : [];

function signedContent(encoded: Buffer): Buffer | undefined {
  const { fromBER, ObjectIdentifier, OctetString } = library.asn1;
  const [type, wrapper] = childrenOf(fromBER(encoded, { maxContentLength: encoded.length }).result);
  if (!(type instanceof ObjectIdentifier) || type.getValue() !== SIGNED_DATA) return undefined;
  const [, , encapsulated] = childrenOf(childrenOf(wrapper)[0]);
  const [content] = childrenOf(childrenOf(encapsulated)[1]);
  return content instanceof OctetString ? Buffer.from(content.getValue()) : undefined;
}

/** The signed part, from its MIME headers on. */
export function opaquelySigned({ headers, content }: MimePart): ByteString | undefined {
  if (!/^application\/(x-)?pkcs7-mime|smime\.p7m/i.test(headerValue(headers, 'content-type') ?? ''))
    return undefined;
  let signed: Buffer | undefined;
  try {
    signed = signedContent(toBuffer(content));
  } catch {
    return undefined;
  }
  if (!signed) return undefined;
  // What is signed has CRLF line ends, and a program may have signed a text without headers.
  const part = stripCarriageReturns(toByteString(signed));
  return /^(\n|(?:content-[\w-]+|mime-version|from|subject|to|date):)/i.test(part) ||
    /^content-type:/im.test(part.slice(0, part.indexOf('\n\n') + 1))
    ? part
    : `\n${part}`;
}
