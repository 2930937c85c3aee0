import { constants } from 'node:os';
import { endLandings } from '../engine/land/land';

/** Lets a landing finish or take itself back, and then dies of the signal, as a shell expects. A second one ends us at once. */
export function landBeforeDyingOf(...signals: NodeJS.Signals[]): void {
  for (const signal of signals) {
    process.once(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      void endLandings().then(() => process.kill(process.pid, signal));
    });
  }
}
