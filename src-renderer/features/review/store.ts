import { create } from 'zustand';
import type { BaseView, MailDetail, PatchForecast } from '../../../shared/api/review';
import type { RunState } from '../../../shared/api/run';
import type { Anchor, Choice, Edits } from '../../../shared/choice';
import type { ProblemView } from '../../../shared/problem';
import { changeDraft, changeDrafts } from '../queue/drafts';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { currentSettings } from '../settings/apply-settings';

export type ReviewDialog = 'options' | 'edit' | 'raw' | 'reply' | 'thanks' | 'find' | 'repairs';

/** A place in the shown patch. Without a line, the file's header. */
export interface Place {
  file: number;
  patchLine?: number;
}

interface ReviewState {
  choice?: Choice;
  /** By mail. While a newer one is on its way, the one before stays on screen. */
  forecast?: { versionId: string; patches: Record<string, PatchForecast>; problem?: ProblemView };
  isForecasting: boolean;
  /** Only for a forecast that takes a while. */
  forecastProgress?: { done: number; total: number };
  base?: BaseView;
  detail?: { mailId: string; value?: MailDetail; problem?: ProblemView };
  /** Shown instead of the selected mail. */
  overview?: { kind: 'combined' } | { kind: 'compare'; otherId: string };
  dialog?: ReviewDialog;
  /** Where the keyboard is, and where it is asked to go. */
  cursor?: Place;
  goTo?: Place;
  /** The comment that has just been begun, and should get the focus. */
  writingAt?: Anchor;
}

export const useReview = create<ReviewState>(() => ({ isForecasting: false }));

export const openDialog = (dialog: ReviewDialog): void => useReview.setState({ dialog });
export const closeDialog = (): void => useReview.setState({ dialog: undefined });

const NO_RUN: Record<string, RunState> = {};

/** What has been applied counts only on the branch where it was. */
export const runStates = ({ repository, target } = useRepository.getState()): Record<string, RunState> =>
  repository && !target ? repository.run : NO_RUN;

export function currentChoice(): Choice | undefined {
  const { version, drafts } = useQueue.getState();
  if (!version) return undefined;
  const run = runStates();
  const edits: Record<string, Edits> = {};
  for (const { id } of version.patches) {
    // Comments and marks change no commit, so they must not cause a new plan.
    const own = {
      ...drafts[id],
      comments: undefined,
      reviewed: undefined,
      reply: undefined,
      thanks: undefined,
    };
    if (run[id]?.kind === 'applied') own.ticked = false;
    if (Object.values(own).some((value) => value !== undefined)) edits[id] = own;
  }
  return {
    versionId: version.id,
    edits,
    settings: currentSettings(),
    target: useRepository.getState().target,
  };
}

/** A tick shows at once, before the forecast that follows from it. */
export function isTaken(mailId: string, { choice, forecast } = useReview.getState()): boolean {
  return choice?.edits[mailId]?.ticked ?? forecast?.patches[mailId]?.taken ?? true;
}

export function toggleTaken(mailId: string): void {
  if (useRepository.getState().repository?.stop || runStates()[mailId]?.kind === 'applied') return;
  changeDraft(mailId, () => ({ ticked: !isTaken(mailId) }));
}

/** Ticking all leaves out what is already there, as at the start. */
export function tickAll(wanted: boolean): void {
  const ids = useQueue.getState().version?.patches.map(({ id }) => id) ?? [];
  changeDrafts(ids, () => ({ ticked: wanted ? undefined : false }));
}
