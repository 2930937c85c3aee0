/** A bundle of its own, which is loaded when a member of this is first used. */
import { Constructed, ObjectIdentifier, OctetString, fromBER } from 'asn1js';
import { convert as htmlToText } from 'html-to-text';

export default { asn1: { Constructed, ObjectIdentifier, OctetString, fromBER }, htmlToText };
