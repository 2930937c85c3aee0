import type { outboxRequests } from '../../../shared/api/outbox';
import { toText } from '../../engine/bytes';
import type { Repository } from '../../engine/git/repository';
import { undoReword } from '../../engine/land/reword';
import { withHeading } from '../../engine/send/heading';
import { SendSettings } from '../../engine/send/settings';
import { serverIn } from '../../engine/send/smtp-settings';
import { offerPassword } from '../../engine/sources/credentials';
import { findTrailers, writeTrailers } from '../../engine/store/collecting';
import { saveFacts } from '../../engine/store/facts';
import { mailsOfBatch, requireIdle, withdraw } from '../../engine/store/outbox';
import { settleUnknown } from '../../engine/store/sending';
import { THANKED, countThanksDue } from '../../engine/store/thanking';
import type { Handlers } from '../common/handlers';
import { recall, remember } from '../export/memory';
import type { SeriesPlans } from '../review/series-plan';
import type { Workspace } from '../workspace';
import { saveAccount, sendingSetup, testAccount } from './account';
import { sendAnswers } from './answering';
import { draftAnswers } from './drafting';
import { doneFact, lastComments } from './lineage';
import { SeriesSending } from './series-sending';

/** A series of which nothing has gone gets its version number back. */
function takeBack({ queue: { store }, repository, notify }: Workspace, ids: number[]): void {
  const untouched = store.change(() =>
    ids.flatMap((id) => {
      const batch = requireIdle(store, id);
      const isUntouched = mailsOfBatch(store, batch).every(({ state }) => state === 'waiting');
      withdraw(store, id);
      return (isUntouched && batch.series) || [];
    }),
  );
  notify({ kind: 'queue' });
  for (const { ref, version } of untouched) {
    const form = repository && recall(repository, ref)?.form;
    if (repository && form?.version === Math.max(version, 1) + 1)
      remember(repository, ref, { form: { ...form, version } });
  }
}

export function outboxHandlers(workspace: Workspace, plans: SeriesPlans): Handlers<typeof outboxRequests> {
  const { queue, courier, turns } = workspace;
  const repository = (): Repository => workspace.requireRepository();
  const series = new SeriesSending(workspace);
  return {
    outbox: () => courier.views(),
    sendNow: async ({ id, password }) => {
      const { overrides } = requireIdle(queue.store, id);
      const { login } = serverIn(new SendSettings((await workspace.surroundings()).config, overrides));
      if (login && password) offerPassword(login, password);
      await courier.send(id, true);
    },
    takeBack: turns.inTurn(({ ids }) => takeBack(workspace, ids)),
    settleUnknown: async ({ id, verdict }) => {
      settleUnknown(queue.store, id, verdict, true);
      await courier.send(id, true);
      workspace.notify({ kind: 'queue' });
    },

    sendingSetup: async () => sendingSetup(await workspace.surroundings()),
    saveAccount: turns.inTurn(async (account) => {
      await saveAccount(await workspace.surroundings(), account);
      await workspace.reopen();
    }),
    testAccount: async (account) => testAccount(await workspace.surroundings(), account),

    draftAnswers: (wanted) => draftAnswers(workspace, plans, wanted),
    answerText: async ({ text, heading }) =>
      toText(withHeading(await workspace.surroundings(), text, heading)),
    sendAnswers: turns.inTurn(({ kind, answers, hold }) => sendAnswers(workspace, kind, answers, hold)),
    thanksDue: async () =>
      workspace.repository ? await queue.mending((store) => countThanksDue(store, repository())) : 0,
    skipThanks: ({ mailIds }) => {
      saveFacts(queue.store, Object.fromEntries(mailIds.map((id) => [id, { [THANKED]: true }])));
      workspace.notify({ kind: 'queue' });
    },

    draftSeries: turns.inTurn((request) => series.draft(request)),
    sendSeries: turns.inTurn((request) => series.send(request)),
    lastComments: ({ commits, version }) => lastComments(workspace, commits, version),
    tickComment: ({ mailId, line, isDone }) =>
      saveFacts(queue.store, { [mailId]: { [doneFact(line)]: isDone || undefined } }),
    findTrailers: ({ base }) =>
      queue.mending((store) => findTrailers(store, repository(), base.trim() || undefined)),
    writeTrailers: turns.inTurn(async (chosen) => void (await writeTrailers(repository(), chosen))),
    undoTrailers: turns.inTurn(async () => void (await undoReword(repository()))),
  };
}
