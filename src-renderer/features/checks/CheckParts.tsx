import { type ReactNode, useState } from 'react';
import { isLink } from '../../../shared/address';
import {
  type CheckStatus,
  type Finding,
  describeChecks,
  tallyFindings,
  worstOf,
} from '../../../shared/checks';
import { attempt } from '../../common/notices';
import { OpenInBrowser } from '../../common/OpenInBrowser';
import { Button } from '../../ui/controls';
import { ProblemBanner, Spinner, type Tone } from '../../ui/states';
import { checkAgain, useChecks, useFindings } from './store';
import './checks.css';

export const CHECK_LOOKS: Record<CheckStatus, [tone: Tone, sign: string]> = {
  pass: ['good', '✓'],
  warn: ['warn', '!'],
  fail: ['bad', '✕'],
};

const MOST_LISTED = 5;

/** At its line. */
export const FindingNote = ({ finding: { status, tool, summary } }: { finding: Finding }): ReactNode => (
  <p className={`check is-${status}`}>
    {CHECK_LOOKS[status][1]} {summary} <span className="muted">{tool}</span>
  </p>
);

/** All of a patch's findings, above its diff. `onShow` goes to the line of one. */
export function CheckResults({
  mailId,
  onShow,
}: {
  mailId: string;
  onShow: (finding: Finding) => void;
}): ReactNode {
  const { data, error } = useChecks();
  const findings = useFindings(mailId);
  const [showsAll, setShowsAll] = useState(false);
  if (error) return <ProblemBanner problem={error} />;
  if (!data?.isSetUp) return null;
  const tally = tallyFindings(findings ?? []);
  const [tone, sign] = CHECK_LOOKS[worstOf(tally)];
  const worstFirst = (['fail', 'warn', 'pass'] as const).flatMap(
    (status) => findings?.filter((finding) => finding.status === status) ?? [],
  );
  return (
    <section className="check-results" aria-label="Checks">
      {findings ? (
        <p className="row">
          <strong className={`grow ${tone}`}>
            {sign} {tone === 'good' ? 'The checks pass' : `Checks: ${describeChecks(tally)}`}
          </strong>
          <Button look="link" onClick={() => void attempt(() => checkAgain(mailId))}>
            Check again
          </Button>
        </p>
      ) : (
        <p className="row muted">
          <Spinner /> Running the checks…
        </p>
      )}
      {worstFirst.slice(0, showsAll ? undefined : MOST_LISTED).map((finding, index) => (
        <Listed key={index} finding={finding} onShow={() => onShow(finding)} />
      ))}
      {!showsAll && worstFirst.length > MOST_LISTED && (
        <Button look="link" onClick={() => setShowsAll(true)}>
          {worstFirst.length - MOST_LISTED} more
        </Button>
      )}
    </section>
  );
}

function Listed({ finding, onShow }: { finding: Finding; onShow: () => void }): ReactNode {
  const { status, tool, summary, url, details, path, line, anchor } = finding;
  const [isOpen, setOpen] = useState(false);
  const place = path && (line ? `${path}:${line}` : path);
  return (
    <div>
      <span className={CHECK_LOOKS[status][0]}>{CHECK_LOOKS[status][1]}</span>{' '}
      <span className="muted">{tool}</span> {summary}{' '}
      {anchor?.part === 'diff' ? (
        <Button look="link" onClick={onShow}>
          {place}
        </Button>
      ) : (
        <span className="muted">{place}</span>
      )}{' '}
      {url && isLink(url) && <OpenInBrowser link={url}>Open its page</OpenInBrowser>}{' '}
      {details && (
        <Button look="link" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Details
        </Button>
      )}
      {isOpen && (
        <pre className="sheet" tabIndex={0}>
          {details}
        </pre>
      )}
    </div>
  );
}
