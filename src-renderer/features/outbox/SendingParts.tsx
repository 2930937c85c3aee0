/** What the other screens show of sending. */
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { perform } from '../../common/command';
import { ask } from '../../platform/service';
import { Button } from '../../ui/controls';
import { formatCount } from '../../ui/format';
import { Spinner } from '../../ui/states';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { AnswersDialog } from './AnswersDialog';
import { hasReview, outboxCommands } from './commands';
import { OutboxDialog, isInDoubt } from './OutboxDialog';
import { SeriesDialog } from './SeriesDialog';
import { SetupDialog } from './SetupDialog';
import { openSending, useOutbox, useSending } from './store';
import { TrailersDialog } from './TrailersDialog';
import './outbox.css';

export function SendingDialogs(): ReactNode {
  const { open, isSettingUp } = useSending();
  return (
    <>
      {open === 'outbox' && <OutboxDialog />}
      {open === 'series' && <SeriesDialog />}
      {open === 'trailers' && <TrailersDialog />}
      {typeof open === 'object' && <AnswersDialog wanted={open} />}
      {isSettingUp && <SetupDialog />}
    </>
  );
}

export function OutboxButton(): ReactNode {
  const batches = useOutbox(({ data }) => data) ?? [];
  if (batches.length === 0) return null;
  const count = batches.flatMap(({ mails }) => mails).filter(({ state }) => state !== 'sent').length;
  const isStuck = batches.some((batch) => batch.problem ?? isInDoubt(batch));
  return (
    <Button onClick={() => openSending('outbox')}>
      {batches.some(({ isSending }) => isSending) ? <Spinner /> : isStuck && <span className="warn">!</span>}{' '}
      Outbox <span className="badge">{count}</span>
    </Button>
  );
}

export function SendReviewButton(): ReactNode {
  return (
    useQueue(hasReview) && (
      <Button
        className="send-review"
        title="Your comments, answers and trailers, after one preview"
        onClick={() => perform(outboxCommands['send-review'])}
      >
        Send review…
      </Button>
    )
  );
}

export function ThanksDue(): ReactNode {
  const revision = useRepository(({ repository }) => repository?.revision);
  const { data: count } = useQuery({
    queryKey: ['queue', 'thanksDue', revision],
    queryFn: () => ask('thanksDue'),
    placeholderData: keepPreviousData,
  });
  if (!count) return null;
  return (
    <button className="item thanks-due" onClick={() => perform(outboxCommands['all-thanks'])}>
      <span className="grow clipped">Send thanks…</span>{' '}
      <span className="muted count">{formatCount(count)}</span>
    </button>
  );
}
