import type { PastView, PatchPast, pastRequests } from '../../../shared/api/past';
import type { Drafts } from '../../../shared/choice';
import { toText } from '../../engine/bytes';
import { earlierComments } from '../../engine/review/versions/carry';
import { type Lineage, type Posted, idOf } from '../../engine/review/versions/lineage';
import type { Handlers } from '../common/handlers';
import type { Workspace } from '../workspace';
import { discussionOf } from './discussion';
import { inheritDrafts } from './inheriting';
import { Lineages } from './lineages';
import { reviewedVersionIn, sinceReviewed } from './since';

function pastOf(lineage: Lineage, patch: Posted): PatchPast {
  const [previous] = lineage.ancestorsOf(patch);
  return {
    trailers: lineage.trailersToCarry(patch).map(({ line, version, reply: { sender }, foreign }) => ({
      ...{ line: toText(line), version, sender: toText(sender.name) },
      foreignSender: foreign ? toText(sender.email) : undefined,
    })),
    unconfirmed: lineage.unconfirmedReviews(patch).map(toText),
    since: previous && {
      version: previous.version,
      isUnchanged: lineage.differenceFrom(previous)?.isUnchanged ?? false,
    },
  };
}

function pastView(lineage: Lineage, drafts: Drafts, me: string[]): PastView {
  const patches = lineage.current.filter(({ member }) => member.number > 0);
  return {
    comments: earlierComments(lineage, drafts, me),
    patches: Object.fromEntries(patches.map((patch) => [idOf(patch), pastOf(lineage, patch)])),
    reviewedVersion: reviewedVersionIn(lineage, drafts),
  };
}

export function pastHandlers(workspace: Workspace): Handlers<typeof pastRequests> {
  const { queue } = workspace;
  const lineages = new Lineages(workspace);
  return {
    past: async ({ versionId }) => {
      const { lineage, drafts } = await lineages.of(versionId);
      return pastView(lineage, drafts, queue.store.me);
    },
    inheritDrafts: queue.turns.inTurn(async ({ versionId }) => {
      const { lineage, drafts } = await lineages.of(versionId);
      return { patches: inheritDrafts(queue.store, lineage, drafts) };
    }),
    sinceReviewed: async ({ versionId }) => {
      const { lineage, drafts } = await lineages.of(versionId);
      return sinceReviewed(workspace, lineage, drafts);
    },
    discussion: ({ seriesId }) => queue.mending((store) => discussionOf(store, seriesId)),
  };
}
