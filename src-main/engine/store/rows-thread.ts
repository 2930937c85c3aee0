/** The other end of `RowMaker`. It is a bundle of its own. */
import { parentPort } from 'node:worker_threads';
import { type StoredLetter, rowsOf } from './rows';

parentPort?.on('message', (letters: StoredLetter[]) => {
  // A letter's two texts are mostly the same, and are then sent once.
  for (const { letter } of letters) letter.original ||= letter.raw;
  parentPort?.postMessage(rowsOf(letters));
});
