/** Decisions about a patch that need an answer from the service first. */
import type { Edits } from '../../../shared/choice';
import { announce } from '../../common/notices';
import { ask } from '../../platform/service';
import { noteDraft } from '../queue/drafts';
import { refreshRepository } from '../repository/queries';
import { useRepository } from '../repository/store';
import { ensureIdentity } from '../settings/store';
import { withShownMail } from './detail';
import { useReview } from './store';

export const editCommit = (): Promise<void> => withShownMail((edited) => useReview.setState({ edited }));

export async function setOwnTrailer(mailIds: string[], ownTrailer: Edits['ownTrailer']): Promise<void> {
  const { repository } = useRepository.getState();
  // A repository that can be applied to has an identity.
  const isKnown = repository !== undefined && !repository.blocker && !repository.stop;
  if (!ownTrailer || isKnown || (await ensureIdentity()))
    for (const id of mailIds) noteDraft(id, { ownTrailer });
}

/** Gives whether the sender is one that a list has rewritten, whose other patches now have that author too. */
export async function rememberAuthor(mailId: string, author?: Edits['author']): Promise<boolean> {
  const { isRemembered } = await ask('rememberAuthor', { mailId, author });
  if (!isRemembered) return false;
  await refreshRepository();
  announce('All patches from this sender now have that author. Settings can take it back.');
  return true;
}
