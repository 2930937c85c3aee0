/** The mails that the ticked commits and the form would make. */
import { skipToken } from '@tanstack/react-query';
import type { ExportPreview } from '../../../shared/api/export';
import type { ProblemView } from '../../../shared/problem';
import { derived } from '../../platform/derived';
import { lane } from '../../platform/pacing';
import { ask } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { useExport } from './store';

const inTurn = lane();

export const previewQuery = watchQuery<ExportPreview>([useExport], () => {
  const { form, ticked: commits, setupFor } = useExport.getState();
  return {
    queryKey: ['previewExport', commits, form, setupFor],
    queryFn:
      form && commits.length > 0
        ? ({ signal }) => inTurn(signal, () => ask('previewExport', { commits, form }))
        : skipToken,
  };
});

interface ShownPreview {
  preview?: ExportPreview;
  /** Why there is no setup, or no preview. */
  problem?: ProblemView;
  isStale: boolean;
  /** The repository and the branch that it is of. */
  origin?: string;
}

/** The cover letter is typed inside the preview, so a branch's last good one stays, also beside a problem. */
export const usePreview = derived<ShownPreview>([previewQuery, useExport], (before) => {
  const { setupFor, setupProblem } = useExport.getState();
  const { data, error, isEnabled, isFetching } = previewQuery.getState();
  if (!isEnabled) return { problem: setupProblem, isStale: false };
  const origin = JSON.stringify([setupFor?.path, setupFor?.branch]);
  return {
    preview: data ?? (before?.origin === origin ? before.preview : undefined),
    problem: isFetching ? before?.problem : (error ?? undefined),
    isStale: isFetching,
    origin,
  };
});

export const patchesIn = (preview: ExportPreview | undefined): number =>
  preview?.mails.filter(({ subject }) => subject !== undefined).length ?? 0;
