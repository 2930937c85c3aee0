/** What others have said of a topic's patches, as stored: their signers, and a Patchwork. */
import type { Signatures } from '../../../shared/signature';
import type { PatchworkNote } from '../../../shared/sources';
import type { Store } from './store';

/** Of the newest version. */
export const signaturesInTopic = ({ db }: Store, topic: number): Signatures[] =>
  db
    .column<string>(
      `SELECT verdicts FROM placed JOIN signatures ON signatures.mail = placed.id
       WHERE topic = ? AND is_current AND placed.id = shown_as`,
      topic,
    )
    .map((json) => db.parse(json));

/** By the ID that each mail is shown as. */
export function notesInTopic(
  { db }: Store,
  topic: number,
  onlyCurrent = false,
): Record<string, PatchworkNote> {
  const rows = db.all<{ id: string; note: string }>(
    'SELECT shown_as id, note FROM placed JOIN tracked USING (message_id) WHERE topic = ? AND is_current >= ?',
    ...[topic, Number(onlyCurrent)],
  );
  return Object.fromEntries(rows.map(({ id, note }) => [id, db.parse<PatchworkNote>(note)]));
}
