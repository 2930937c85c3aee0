import type { ReactNode } from 'react';
import type { StopView } from '../../../shared/api/conflict';
import { shortId } from '../../../shared/words';
import { Button } from '../../ui/controls';
import { showMail } from '../queue/showing';
import { useQueue } from '../queue/store';
import { checkedOutName, useRepository } from '../repository/store';
import { closeOverview } from '../review/overview';
import { useReview } from '../review/store';
import { currentSettings } from '../settings/apply-settings';
import { abortRun, continueRun, skipPatch } from './actions';

export function StopFooter({ stop }: { stop: StopView }): ReactNode {
  const { repository } = useRepository();
  const isElsewhere = useQueue(({ mailId }) => mailId !== stop.mailId && stop.mailId !== '');
  const isCovered = useReview(({ overview }) => overview !== undefined);
  const goBack = (): void => {
    closeOverview();
    if (isElsewhere) void showMail(stop.mailId);
  };
  const branch = checkedOutName(repository);
  const marked = stop.files.find(({ markers }) => markers > 0);
  return (
    <footer className="footer">
      <Button onClick={() => void abortRun()}>Abort</Button>
      <span className="muted grow clipped">
        {stop.abortsTo
          ? `puts ${branch} back at ${shortId(stop.abortsTo)}`
          : `leaves ${branch} without commits`}
      </span>
      {(isElsewhere || isCovered) && (
        <Button look="link" onClick={goBack}>
          Back to the stop
        </Button>
      )}
      <span
        id="why-not-continue"
        className={`stop-reason ${stop.whyNotContinue ? 'muted' : 'warn'}`}
        role="status"
      >
        {stop.whyNotContinue ?? (marked && `! Conflict markers are left in ${marked.path}`)}
      </span>
      {!stop.isMerge && <Button onClick={() => void skipPatch(currentSettings())}>Skip</Button>}
      <Button
        look="primary"
        aria-describedby="why-not-continue"
        disabled={stop.whyNotContinue !== undefined}
        onClick={() => void continueRun(currentSettings())}
      >
        Continue
      </Button>
    </footer>
  );
}
