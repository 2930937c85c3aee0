import { type ReactNode, useState } from 'react';
import type { BatchView } from '../../../shared/api/outbox';
import { dismissProblems } from '../../common/notices';
import { ask } from '../../platform/service';
import { Button, TextField } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { ProblemBanner } from '../../ui/states';
import { closeSending, setUpSending, shortRef, takeBack, useOutbox } from './store';
import { useWork } from './useWork';

const STATES = {
  waiting: ['muted', 'waiting'],
  sending: ['muted', 'sending…'],
  sent: ['good', '✓ sent'],
  unknown: ['warn', '! unknown'],
};

export const isInDoubt = ({ mails }: BatchView): boolean => mails.some(({ state }) => state === 'unknown');

function statusOf(batch: BatchView): string {
  if (batch.isSending) return 'It is being sent.';
  if (batch.heldFor) return `It goes when its commits are on ${shortRef(batch.heldFor)}.`;
  if (isInDoubt(batch))
    return 'A mail was cut off after its text had left, so it may have arrived. Look for it on the list.';
  if (batch.dueAt === undefined) return 'It waits for you.';
  return batch.problem ? 'It is tried again by itself.' : 'It goes in a few seconds.';
}

export function OutboxDialog(): ReactNode {
  const batches = useOutbox(({ data }) => data) ?? [];
  return (
    <Dialog
      wide
      title="Outbox"
      description={batches.length === 0 ? 'Nothing is waiting. Sent mail is in its thread.' : undefined}
      onClose={closeSending}
      actions={
        <>
          <Button onClick={setUpSending}>Set up sending…</Button>
          <Button onClick={closeSending}>Close</Button>
        </>
      }
    >
      {batches.map((batch) => (
        <Batch key={batch.id} batch={batch} />
      ))}
    </Dialog>
  );
}

function Batch({ batch }: { batch: BatchView }): ReactNode {
  const { id, title, mails, isSending } = batch;
  const [password, setPassword] = useState('');
  const { isBusy, problem = batch.problem, run } = useWork();
  const button = (name: string, work: () => Promise<unknown>): ReactNode => (
    <Button
      disabled={isSending || isBusy}
      onClick={() => {
        dismissProblems();
        run(work);
      }}
    >
      {name}
    </Button>
  );
  return (
    <section className="batch stack" aria-label={title}>
      <div>
        <strong>{title}</strong>
        <p className="muted">{statusOf(batch)}</p>
      </div>
      {problem && !isSending && (
        <ProblemBanner problem={problem.kind === 'login' ? { ...problem, hints: [] } : problem} />
      )}
      <ul>
        {mails.map(({ subject, recipients, state }, index) => (
          <li key={index} className="row">
            <span className="grow">
              {mails.length > 1 && <div className="clipped">{subject}</div>}
              <small className="muted">To {recipients.join(', ')}</small>
            </span>
            <span className={STATES[state][0]}>{STATES[state][1]}</span>
          </li>
        ))}
      </ul>
      <div className="row batch-actions">
        {batch.problem?.kind === 'login' && (
          <TextField label="Password" type="password" value={password} onChange={setPassword} />
        )}
        <span className="grow" />
        {button(mails.every(({ state }) => state === 'waiting') ? 'Take back' : 'Give up the rest', () =>
          takeBack([id]),
        )}
        {isInDoubt(batch) ? (
          <>
            {button('It has arrived', () => ask('settleUnknown', { id, verdict: 'sent' }))}
            {button('Send it again', () => ask('settleUnknown', { id, verdict: 'waiting' }))}
          </>
        ) : (
          button('Send now', () => ask('sendNow', { id, password }))
        )}
      </div>
    </section>
  );
}
