import { create } from 'zustand';
import type { Anchor } from '../../../shared/choice';
import { useQueue } from '../queue/store';

export type ReviewDialog = 'options' | 'edit' | 'raw' | 'find' | 'repairs';

/** A place in the shown patch. Without a line, the file's header. */
export interface Place {
  file: number;
  patchLine?: number;
}

interface ReviewState {
  /** Shown instead of the selected mail. */
  overview?:
    | { kind: 'combined' }
    | { kind: 'compare'; otherId: string }
    | { kind: 'commit'; mailId: string; commit: string };
  dialog?: ReviewDialog;
  /** Where the keyboard is, and where it is asked to go. */
  cursor?: Place;
  goTo?: Place;
  /** The comment that has just been begun, and should get the focus. */
  writingAt?: { mailId: string; anchor: Anchor };
}

export const useReview = create<ReviewState>(() => ({}));

export const openDialog = (dialog: ReviewDialog): void => useReview.setState({ dialog });
export const closeDialog = (): void => useReview.setState({ dialog: undefined });

useQueue.subscribe((now, before) => {
  if (now.mailId !== before.mailId || now.version?.id !== before.version?.id)
    useReview.setState({ overview: undefined, cursor: undefined, goTo: undefined, writingAt: undefined });
});
