/** What mail clients put before the subject of a reply or a forward, in their users' languages. */
import { type ByteString, toText } from '../bytes';

const REPLY =
  /^(?:re|aw|sv|antw|antwort|odp|ynt|atb|bls|vá|απ|σχετ|отв|ответ|відп|回复|回覆|答复|答覆|返信|회신|답장|השב|תשובה|رد|پاسخ|trả lời|ตอบกลับ)$/iu;
const FORWARD = /^(?:fwd?|wg|doorst|i̇lt|ilt|πρθ|пересл|转发|轉寄|轉發|転送|전달|הועבר)$/iu;
// These are also the names of subsystems, so they count only before a tag in brackets.
const DOUBTFUL_REPLY = /^(?:r|rif|res|resp|ref|réf|rép|vs|на)$/iu;
const DOUBTFUL_FORWARD = /^(?:i|tr|rv|enc|vb|vl|pd|fs)$/iu;

/** A word and a colon, which may be a full-width one, with the count that some clients keep: "Re[2]:", "Re^2:". */
const PREFIX =
  /([a-z\x80-\xff]{1,24}?(?: l\xe1\xbb\x9di)?)(?:\[\d+\]|\(\d+\)|\^\d+)?(?: |\xc2\xa0)?(?::|\xef\xbc\x9a)/iy;

export interface Prefix {
  kind: 'reply' | 'forward';
  length: number;
}

/** The client's prefix that stands at `offset`, if one does. */
export function prefixAt(subject: ByteString, offset: number): Prefix | undefined {
  PREFIX.lastIndex = offset;
  const [whole, bytes] = PREFIX.exec(subject) ?? [];
  if (!whole || !bytes) return undefined;
  const { length } = whole;
  const word = toText(bytes);
  const leadsToTag = /^ *(?:[^ :[]{1,24} ?: *){0,4}\[/.test(
    subject.slice(offset + length, offset + length + 120),
  );
  if (REPLY.test(word) || (leadsToTag && DOUBTFUL_REPLY.test(word))) return { kind: 'reply', length };
  return FORWARD.test(word) || (leadsToTag && DOUBTFUL_FORWARD.test(word))
    ? { kind: 'forward', length }
    : undefined;
}
