/** What a Patchwork says, beside the mail and in the queue. */
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { PatchworkSummary } from '../../../shared/sources';
import { counted } from '../../../shared/words';
import { OpenInBrowser } from '../../common/OpenInBrowser';
import { ask } from '../../platform/service';
import { useQueue } from '../queue/store';
import './sources.css';

const MARKS: Record<string, [tone: string, sign: string]> = {
  success: ['good', '✓'],
  warning: ['warn', '!'],
  fail: ['bad', '✕'],
};

const markOf = (state: string): [string, string] =>
  (Object.hasOwn(MARKS, state) && MARKS[state]) || ['muted', '…'];

export const stateWords = (states: string[]): string =>
  `Patchwork: ${states.join(', ').replaceAll('-', ' ')}`;

export function PatchworkNoteView({ mailId }: { mailId: string }): ReactNode {
  const seriesId = useQueue(({ series }) => series?.id) ?? mailId;
  const { data } = useQuery({
    queryKey: ['queue', 'patchwork', seriesId],
    queryFn: () => ask('patchworkNotes', { seriesId }),
    placeholderData: keepPreviousData,
  });
  const note = data?.[mailId];
  if (!note) return null;
  return (
    <ul className="row wraps patchwork" aria-label="Patchwork">
      <li>
        <OpenInBrowser link={note.link}>{stateWords([note.state])}</OpenInBrowser>
      </li>
      {note.checks.map(({ context, state, description, link }) => (
        <li key={context} className="chip" title={description}>
          <span className={markOf(state)[0]} role="img" aria-label={state}>
            {markOf(state)[1]}
          </span>
          {link ? <OpenInBrowser link={link}>{context}</OpenInBrowser> : context}
          {state !== 'success' && <span className="muted clipped">{description}</span>}
        </li>
      ))}
    </ul>
  );
}

export function PatchworkChecks({ summary: { worst, checks } }: { summary: PatchworkSummary }): ReactNode {
  const [tone, sign] = markOf(worst?.state ?? '');
  return (
    <span
      className={tone}
      title={`${counted(checks, 'check')} on Patchwork; ${worst?.context}: ${worst?.state}`}
    >
      {sign} {worst?.state === 'fail' ? worst.context : checks}
    </span>
  );
}
