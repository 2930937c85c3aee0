/** The queue as the command line prints it. */
import type { QueueRow } from '../../../shared/queue';
import { patchCount } from '../../../shared/words';
import { dayOf } from '../../engine/queue/reason';
import { pullRequestIn } from '../../engine/series/pull-request';
import { findTopic, gone, readMail, storedLandings } from '../../engine/store/reading';
import type { Store } from '../../engine/store/store';

/** docs/queue.md lists the fields. */
export function reportOn(
  store: Store,
  { id, title, state, reason, unread, sender, prefixes, labels, last, signature, patchwork }: QueueRow,
): object {
  const topic = findTopic(store, id) ?? gone('series');
  const landings = storedLandings(store, topic.row);
  const versions = topic.versions.map(({ version, total, missing, members }) => ({
    ...{ version, total, missing },
    patches: members
      .filter(({ number }) => number > 0)
      .map(({ id: mailId, number, messageId, title: subject, fromVersion, twin }) => {
        const { commit = null, evidence, changed, revertedBy } = landings.get(mailId) ?? {};
        const sharesMessageId = twin ? true : undefined;
        return {
          number,
          messageId: messageId ?? null,
          subject,
          commit,
          evidence,
          changed,
          revertedBy,
          fromVersion,
          sharesMessageId,
        };
      }),
  }));
  return {
    id,
    title,
    state,
    reason,
    unread,
    from: sender,
    prefixes,
    labels,
    signature: signature?.text,
    patchwork: patchwork && { states: patchwork.states, worstCheck: patchwork.worst },
    last: new Date(last * 1000).toISOString(),
    // Scripts count on a version, so a pull request has an empty one.
    versions: topic.pullId ? [{ version: 1, total: 0, missing: [], patches: [] }] : versions,
    pull: topic.pullId && pullRequestIn(readMail(store, topic.pullId).text),
  };
}

export function tableOf(rows: QueueRow[]): string[] {
  return rows.flatMap(
    ({
      title,
      state,
      reason,
      unread,
      sender,
      prefixes,
      labels,
      last,
      version,
      total,
      missing,
      signature,
    }) => {
      const tags = [...prefixes, ...(version > 1 ? [`v${version}`] : [])];
      const extent =
        missing.length > 0
          ? `${total - missing.length} of ${patchCount(total)}`
          : total > 0 && patchCount(total);
      const facts = [
        sender,
        extent,
        reason,
        signature?.text,
        unread > 0 && `${unread} unread`,
        ...labels.map((label) => `label:${label}`),
      ];
      return [
        `${dayOf(last)}  ${state.padEnd(8)}  ${tags.length > 0 ? `[${tags.join(' ')}] ` : ''}${title}`,
        `${' '.repeat(22)}${facts.filter(Boolean).join('; ')}`,
      ];
    },
  );
}
