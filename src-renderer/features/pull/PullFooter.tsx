import type { ReactNode } from 'react';
import type { FetchedPull, PullView } from '../../../shared/api/pull';
import { counted, shortId, someOf } from '../../../shared/words';
import { perform } from '../../common/command';
import { ask } from '../../platform/service';
import { Button } from '../../ui/controls';
import { sentence } from '../../ui/format';
import { Spinner, type Tone } from '../../ui/states';
import { pickRepository } from '../queue/opening';
import { targetName, useRepository } from '../repository/store';
import { UndoButton } from '../run/RunParts';
import { pullCommands } from './commands';
import { canMerge, fetchPull, usePull, usePulling } from './store';

type Line = [tone: Tone, text: string];

function tipLine({ named, ref, isBundle }: PullView, { tip, commit }: FetchedPull): Line {
  if (isBundle) return ['muted', `The bundle is whole, and ends at ${shortId(tip)}.`];
  if (!named) return ['warn', `! The mail names no commit, so ${shortId(tip)} cannot be compared with it.`];
  if (named === tip) return ['muted', `${shortId(tip)} is the commit that the mail names.`];
  return named === commit
    ? [
        'warn',
        `! ${ref} has moved on to ${shortId(tip)}. Only up to ${shortId(named)}, which the mail names, is merged.`,
      ]
    : [
        'bad',
        `✕ The mail names ${shortId(named)}, but ${ref} is at ${shortId(tip)}, which does not have it.`,
      ];
}

function tagLine({ name, verdict, signer, detail }: NonNullable<FetchedPull['tag']>): Line {
  const rest = `${signer ? ` by ${signer}` : ''}${detail ? `: ${detail}` : ''}.`;
  const lines: Record<typeof verdict, Line> = {
    good: [detail ? 'warn' : 'good', `✓ The tag ${name} has a good signature${rest}`],
    'unknown-key': ['warn', `? The tag ${name} has a signature that cannot be checked${rest}`],
    bad: ['bad', `✕ The tag ${name} has a bad signature${rest}`],
    none: ['muted', `The tag ${name} is not signed.`],
  };
  return lines[verdict];
}

/** Whether the commits are the ones that were asked for, and by whom. */
export function Provenance({ pull, fetched }: { pull: PullView; fetched: FetchedPull }): ReactNode {
  return [tipLine(pull, fetched), ...(fetched.tag ? [tagLine(fetched.tag)] : [])].map(([tone, text]) => (
    <p key={text} className={tone}>
      {text}
    </p>
  ));
}

function forecastLine(
  { forecast: { kind, conflicts, problem }, total }: FetchedPull,
  branch: string,
): Line | string {
  if (problem) return ['bad', `✕ ${sentence(problem.message)}`];
  if (kind === 'merged-already') return ['good', `✓ Merged into ${branch}.`];
  if (kind === 'conflict') return `Merging into ${branch} will conflict in ${someOf(conflicts)}.`;
  return `${counted(total, 'commit')} will merge cleanly into ${branch}.`;
}

function Outlook({ pull }: { pull: PullView }): ReactNode {
  const branch = useRepository(targetName);
  const { fetched, refusal, url, ref } = pull;
  if (!fetched)
    return refusal ? (
      <p className="bad">✕ {[refusal.message, ...refusal.hints].map(sentence).join(' ')}</p>
    ) : (
      <p className="prose">
        <strong>Not fetched yet.</strong> <span className="muted">{`${ref} of ${url}`}</span>
      </p>
    );
  const line = forecastLine(fetched, branch);
  return (
    <>
      <p>
        {typeof line === 'string' ? <strong>{line}</strong> : <strong className={line[0]}>{line[1]}</strong>}
      </p>
      <Provenance pull={pull} fetched={fetched} />
    </>
  );
}

export function PullFooter(): ReactNode {
  const { data: pull, error } = usePull();
  const { repository } = useRepository();
  const progress = usePulling((state) => state.fetching);
  if (progress !== undefined)
    return (
      <footer className="footer">
        <p className="row grow" role="status">
          <Spinner /> <strong>Fetching…</strong>
          <span className="muted clipped" aria-hidden>
            {progress}
          </span>
        </p>
        <Button onClick={() => void ask('cancelPull')}>Cancel</Button>
      </footer>
    );
  const isMerged = pull?.fetched?.forecast.kind === 'merged-already';
  return (
    <footer className="footer">
      <div className="grow" role="status">
        {error ? <p className="bad">✕ {sentence(error.message)}</p> : pull && <Outlook pull={pull} />}
      </div>
      <UndoButton />
      {!repository && (
        <Button look="primary" onClick={() => void pickRepository()}>
          Open repository…
        </Button>
      )}
      {repository && pull && !pull.refusal && !isMerged && (
        <Button look={pull.fetched ? 'plain' : 'primary'} onClick={() => void fetchPull()}>
          {pull.fetched ? 'Fetch again' : 'Fetch the commits'}
        </Button>
      )}
      {pull?.fetched && !isMerged && (
        <Button look="primary" disabled={!canMerge()} onClick={() => perform(pullCommands.merge)}>
          Merge…
        </Button>
      )}
    </footer>
  );
}
