import { appendFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { placeSchema, type queueRequests } from '../../../shared/api/queue';
import { type Facts, factsOf } from '../../../shared/facts';
import { removeIfPresent, renameOver } from '../../engine/files';
import { Problem } from '../../engine/problem';
import { suggestedPatch } from '../../engine/series/suggestions';
import { draftsIn, saveFacts } from '../../engine/store/facts';
import { catchUp } from '../../engine/store/grouping';
import { joinSeries, splitSeries } from '../../engine/store/joining';
import { mailsOfTopics } from '../../engine/store/mails';
import { topicsWith } from '../../engine/store/marks';
import { mboxOf, removeMails } from '../../engine/store/moving';
import { findTopic, gone, patchesBehind } from '../../engine/store/reading';
import type { Store } from '../../engine/store/store';
import { type Before, labelsOf, saveSearch, triageTopics, undoTriage } from '../../engine/store/triage';
import type { Handlers } from '../common/handlers';
import { requireAbsent, typedPath } from '../common/typed-paths';
import type { Workspace } from '../workspace';
import { queueCounts, queueIds, queueRows } from './lists';
import { openMail } from './opening';

const MOST_UNDONE = 50;

const mailsOf = (store: Store, ids: string[]): number[] => mailsOfTopics(store, topicsWith(store, ids));

function writeMbox(store: Store, mails: number[], file: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, '');
    for (const mail of mboxOf(store, mails)) appendFileSync(draft, mail, 'latin1');
    renameOver(draft, file);
  } finally {
    removeIfPresent(draft);
  }
}

export function queueHandlers(workspace: Workspace): Handlers<typeof queueRequests> {
  const { queue } = workspace;
  /** In the order of asking, and never across a change of store. */
  const onStore = <Input, Answer>(
    work: (store: Store, input: Input) => Answer | Promise<Answer>,
  ): ((input: Input) => Promise<Answer>) =>
    queue.turns.inTurn((input: Input) => queue.mending((store) => work(store, input)));
  const undoable = new Map<number, { store: Store; before: Before }>();
  let lastUndo = 0;

  return {
    openMail: queue.openings.inTurn(({ sources }) => openMail(workspace, sources)),
    cancelOpening: () => workspace.opening?.abort(),
    queueRows: ({ offset, count, ...list }) => queueRows(workspace, list, offset, count),
    queueIds: (list) => queueIds(workspace, list),
    queueCounts: () => queueCounts(workspace),
    series: onStore((_, { seriesId }) => queue.seriesView(seriesId)),
    openSeries: onStore((store, { seriesId }) =>
      draftsIn(store, (findTopic(store, seriesId) ?? gone('series')).row),
    ),
    saveDrafts: onStore((store, { drafts, forgotten = {} }) => {
      const changes: Record<string, Facts> = {};
      for (const [id, names] of Object.entries(forgotten))
        changes[id] = Object.fromEntries(names.map((name) => [name, undefined]));
      for (const [id, draft] of Object.entries(drafts)) changes[id] = { ...changes[id], ...factsOf(draft) };
      saveFacts(store, changes);
      if (queue.unsavable)
        throw new Problem(queue.unsavable.kind, queue.unsavable.message, queue.unsavable.hints);
    }),
    markRead: onStore((store, { ids }) =>
      saveFacts(store, Object.fromEntries(ids.map((id) => [id, { read: true }]))),
    ),
    triage: onStore((store, { ids, triage }) => {
      undoable.set(++lastUndo, { store, before: triageTopics(store, ids, triage) });
      undoable.delete(lastUndo - MOST_UNDONE);
      return { undo: lastUndo };
    }),
    labels: onStore((store, { ids }) => labelsOf(store, ids)),
    undoTriage: onStore((store, { undo }) => {
      const done = undoable.get(undo);
      if (done?.store !== store) throw new Problem('state', 'that can no longer be undone');
      undoTriage(store, done.before);
      undoable.delete(undo);
    }),
    joinSeries: onStore((store, { ids }) => {
      joinSeries(store, ids);
      return catchUp(store);
    }),
    splitSeries: onStore((store, { versionId }) => {
      splitSeries(store, versionId);
      return catchUp(store);
    }),
    openSuggestion: onStore((_, { mailId }) => ({
      seriesId: queue.adopt([suggestedPatch(queue.mail(mailId).letter)])[0] || gone('mail'),
    })),
    removeSeries: onStore((store, { ids }) => {
      removeMails(store, mailsOf(store, ids));
      return catchUp(store);
    }),
    saveSeries: onStore((store, { ids, path, overwrite }) => {
      const [file, mails] = [typedPath(workspace.repository?.root ?? homedir(), path), mailsOf(store, ids)];
      requireAbsent([file], overwrite);
      writeMbox(store, mails, file);
      return { mails: mails.length };
    }),
    saveSearch: onStore((store, { query, isSaved }) => saveSearch(store, query, isSaved)),
    place: onStore((store) => placeSchema.safeParse(store.setting('place')).data),
    savePlace: onStore((store, place) => store.db.lightly(() => store.set('place', place))),
    patchesBehind: async ({ commits }) => {
      await queue.upkeep.follow(workspace.repository);
      return queue.mending((store) => patchesBehind(store, commits));
    },
  };
}
