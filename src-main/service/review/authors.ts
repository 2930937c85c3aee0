import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { Edits } from '../../../shared/choice';
import { fromText, toText } from '../../engine/bytes';
import { writeConfig } from '../../engine/git/config';
import { authorBehindList } from '../../engine/mail/readings';
import { formatPerson } from '../../engine/objects/commit';
import { readPatchMail } from '../../engine/plan/patch-mail';
import { SENDER_SECTION, isRewritten, rewrittenSender } from '../../engine/review/senders';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';

/** Gives whether there was anything to remember. */
export async function rememberAuthor(
  workspace: Workspace,
  mailId: string,
  typed: Edits['author'],
): Promise<boolean> {
  const { repository, queue } = workspace;
  if (!repository) return false;
  const { info } = readPatchMail(
    queue.mail(mailId).letter,
    amOptionsFor(DEFAULT_APPLY_SETTINGS, repository),
    repository,
  );
  const sender = rewrittenSender(info);
  const author = typed
    ? { name: fromText(typed.name), email: fromText(typed.email) }
    : authorBehindList(info);
  if (!sender || !author || isRewritten(author)) return false;
  await writeConfig(repository.git, 'local', `${SENDER_SECTION}.${sender}.author`, [
    toText(formatPerson(author)),
  ]);
  await workspace.reopen();
  return true;
}
