import { inGroup } from '../../common/command';
import { isShown } from '../../common/tabs';
import { canExport, passesCheck } from '../export/writing';
import { hasSeries } from '../queue/commands';
import { type QueueState, rowsOf, selectedRow, useQueue } from '../queue/store';
import { mailsOf } from '../queue/unread';
import { useRepository } from '../repository/store';
import { hasApplied } from '../review/applying';
import { useForecast } from '../review/forecast';
import { usePlan } from '../review/plan';
import { openAnswers, openSending, setUpSending } from './store';

const hasRepository = (): boolean => useRepository.getState().repository !== undefined;

export const hasReview = ({ version, drafts }: QueueState): boolean =>
  (version ? rowsOf(version) : [])
    .flatMap(mailsOf)
    .some(
      (id) =>
        drafts[id]?.reply ?? drafts[id]?.ownTrailer ?? drafts[id]?.comments?.some(({ text }) => text.trim()),
    );

export const hasLanded = (): boolean =>
  hasApplied() ||
  Object.values(useForecast.getState().data ?? {}).some(({ landing }) => landing && !landing.revertedBy);

function reply(): Promise<void> {
  const state = useQueue.getState();
  return openAnswers({
    kind: 'reply',
    mailId: state.mailId ?? '',
    choice: selectedRow(state) && usePlan.getState().choice,
  });
}

export const outboxCommands = inGroup('Sending', {
  reply: {
    title: 'Reply…',
    keys: 'r',
    when: () => isShown('review') && useQueue.getState().mailId !== undefined,
    run: reply,
  },
  'send-review': {
    title: 'Send review…',
    keys: 'R',
    when: hasSeries,
    run: () => {
      const { choice } = usePlan.getState();
      return choice && openAnswers({ kind: 'review', choice });
    },
  },
  thanks: {
    title: 'Thank the author…',
    when: () => hasSeries() && hasLanded(),
    run: () => openAnswers({ kind: 'thanks', versionId: useQueue.getState().version?.id }),
  },
  'all-thanks': {
    title: 'Send the thanks that are due…',
    when: hasRepository,
    run: () => openAnswers({ kind: 'thanks' }),
  },
  'send-series': {
    title: 'Send the ticked commits…',
    when: () => isShown('export') && canExport(),
    run: async () => (await passesCheck('Send anyway')) && openSending('series'),
  },
  trailers: { title: 'Collect trailers…', when: hasRepository, run: () => openSending('trailers') },
  outbox: { title: 'Show the outbox', run: () => openSending('outbox') },
  'set-up-sending': { title: 'Set up sending…', run: setUpSending },
});
