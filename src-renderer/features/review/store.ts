import { create } from 'zustand';
import type { MailDetail } from '../../../shared/api/review';
import type { Anchor } from '../../../shared/choice';
import { useQueue } from '../queue/store';

export type ReviewDialog = 'options' | 'raw' | 'find' | 'files' | 'repairs';

/** `stopped-mail` is the mail at which a run has stopped, in place of its conflict. */
export type PlainOverview = 'combined' | 'since' | 'earlier' | 'discussion' | 'build' | 'stopped-mail';

/** A place in the shown patch. Without a line, the file's header. */
export interface Place {
  file: number;
  patchLine?: number;
}

interface ReviewState {
  /** Shown instead of the selected mail. */
  overview?:
    | { kind: PlainOverview }
    | { kind: 'pulled'; commit: string }
    | { kind: 'compare'; otherId: string }
    | { kind: 'commit'; mailId: string; commit: string };
  dialog?: ReviewDialog;
  /** The mail that the Edit dialog was opened for, which stays while other mail is shown. */
  edited?: MailDetail;
  /** Where the keyboard is, and where it is asked to go. */
  cursor?: Place;
  goTo?: Place;
  /** The comment that has just been begun, and should get the focus. */
  writingAt?: { mailId: string; anchor: Anchor };
}

export const useReview = create<ReviewState>(() => ({}));

export const openDialog = (dialog: ReviewDialog): void => useReview.setState({ dialog });
export const closeDialog = (): void => useReview.setState({ dialog: undefined, edited: undefined });

useQueue.subscribe((now, before) => {
  if (now.mailId !== before.mailId || now.version?.id !== before.version?.id)
    useReview.setState({ overview: undefined, cursor: undefined, goTo: undefined, writingAt: undefined });
});
