import type { signaturesRequests } from '../../../shared/api/signatures';
import { policyIn } from '../../engine/signatures/policy';
import type { Handlers } from '../common/handlers';
import type { Workspace } from '../workspace';
import { checkerFor } from './checking';

export function signaturesHandlers(workspace: Workspace): Handlers<typeof signaturesRequests> {
  return {
    signatures: async ({ ids }) => ({
      byMail: await (await checkerFor(workspace)).check(ids),
      refuses: policyIn((await workspace.surroundings()).config) === 'hardfail',
    }),
    trustKey: async ({ mailId, fingerprint }) => ({
      file: await (await checkerFor(workspace)).trust(mailId, fingerprint, workspace.repository),
    }),
  };
}
