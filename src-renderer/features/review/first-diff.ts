import { settled } from '../../platform/watching';
import { nextDiffDrawn } from '../../ui/diff/opening';
import { useQueue } from '../queue/store';
import { useDetail } from './detail';

// Work on more patches than this takes the processor from the editor for a noticeable time.
const LONG_SERIES = 20;

let opened: { versionId: string; drawn: Promise<void> } | undefined;

/** For work on each patch of the shown version. What the user is about to read comes first. */
export async function afterFirstDiff(): Promise<void> {
  const { version } = useQueue.getState();
  if (!version || version.patches.length <= LONG_SERIES) return;
  // The mail is asked for in the same turn as this, perhaps later in it.
  if (opened?.versionId !== version.id)
    opened = { versionId: version.id, drawn: Promise.resolve(useDetail).then(settled).then(nextDiffDrawn) };
  await opened.drawn;
}
