/** What the review's own screens show of earlier versions. */
import type { ReactNode } from 'react';
import { describeTally, tallyOf } from '../../../shared/past';
import { Button, Checkbox } from '../../ui/controls';
import { Banner } from '../../ui/states';
import { changeDraft, useDraft, withItem } from '../queue/drafts';
import { useQueue } from '../queue/store';
import { withoutAddress } from '../review/moving';
import { showOverview } from '../review/overview';
import { useEarlierComments, usePast } from './store';

export function PastSummary(): ReactNode {
  const comments = useEarlierComments();
  const words = useQueue(({ drafts }) => describeTally(tallyOf(comments, drafts)));
  const { data, error } = usePast();
  return (
    <>
      {data?.reviewedVersion && (
        <Button look="link" onClick={() => showOverview('since')}>
          Since I last reviewed (v{data.reviewedVersion})
        </Button>
      )}
      {words && (
        <Button look="link" onClick={() => showOverview('earlier')}>
          {words}
        </Button>
      )}
      {error && <span className="bad">✕ The earlier versions cannot be read: {error.message}</span>}
    </>
  );
}

export function OfferedTrailers({ mailId }: { mailId: string }): ReactNode {
  const { carriedTrailers } = useDraft(mailId);
  const offered = usePast(({ data }) => data?.patches[mailId]?.trailers) ?? [];
  // One that was taken stays in the commit, so it stays in sight even if its mail is gone.
  const lines = new Set([...offered.map(({ line }) => line), ...(carriedTrailers ?? [])]);
  return Array.from(lines, (line) => {
    const origin = offered.find((each) => each.line === line);
    return (
      <span
        key={line}
        className="chip"
        title={origin ? `${line}\nFrom ${origin.sender}'s reply to v${origin.version}` : line}
      >
        <Checkbox
          value={carriedTrailers?.includes(line) ?? false}
          onChange={(isTaken) =>
            changeDraft(mailId, () => ({ carriedTrailers: withItem(carriedTrailers, line, isTaken) }))
          }
        >
          {withoutAddress(line)}{' '}
          {origin && <span className="muted">given to v{origin.version}, unchanged since</span>}
          {origin?.foreignSender && <span className="warn">! sent by {origin.foreignSender}</span>}
        </Checkbox>
      </span>
    );
  });
}

export function UnconfirmedReviews({ mailId }: { mailId: string }): ReactNode {
  return usePast(({ data }) => data?.patches[mailId]?.unconfirmed)?.map((line) => (
    <Banner key={line} tone="warn">
      <strong>No stored mail gives “{line}”.</strong> It may have been given off the list, or in mail that is
      not here.
    </Banner>
  ));
}
