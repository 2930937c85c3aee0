import type { ReactNode } from 'react';
import type { MailDraft } from '../../../../shared/api/review';
import { announce, attempt, copy } from '../../../common/notices';
import { askingToOverwrite, choosePath } from '../../../common/questions';
import { ask } from '../../../platform/service';
import { Button, TextArea } from '../../../ui/controls';
import { Dialog } from '../../../ui/Dialog';
import { type Awaitable, Awaiting } from '../../../ui/states';
import { changeDraft, useDraft } from '../../queue/drafts';
import { closeDialog } from '../store';

async function save({ fileName, text }: MailDraft): Promise<void> {
  const path = await choosePath('save', 'Save the mail', fileName);
  if (!path || !(await askingToOverwrite((overwrite) => ask('saveText', { path, text, overwrite })))) return;
  announce(`Saved ${path}. git send-email can send it.`);
  closeDialog();
}

const TITLES = { reply: 'Reply', thanks: 'Applied, thanks' };

/** What is typed here is kept with the drafts of `mailId`. */
export function OutgoingMail(props: {
  kind: keyof typeof TITLES;
  mailId: string;
  answer: Awaitable<MailDraft>;
}): ReactNode {
  const { kind, mailId, answer } = props;
  const typed = useDraft(mailId)[kind];
  const setTyped = (text: string | undefined): void => changeDraft(mailId, () => ({ [kind]: text }));
  const mail = answer.data && { ...answer.data, text: typed ?? answer.data.text };
  return (
    <Dialog
      wide
      title={TITLES[kind]}
      description="patchdesk sends nothing. Copy the mail, or save it for git send-email."
      onClose={closeDialog}
      onSubmit={() => mail && void attempt(() => save(mail))}
      actions={
        <>
          {typed !== undefined && (
            <p className="row grow muted">
              Edited by you, so later comments are not in it.
              <Button look="link" onClick={() => setTyped(undefined)}>
                Start afresh
              </Button>
            </p>
          )}
          <Button onClick={closeDialog}>Close</Button>
          <Button disabled={!mail} onClick={() => copy(mail?.text ?? '')}>
            Copy
          </Button>
          <Button type="submit" look="primary" disabled={!mail}>
            Save as .eml…
          </Button>
        </>
      }
    >
      <Awaiting answer={{ data: mail, error: answer.error }} label="Writing the mail…">
        {({ text }) => (
          <TextArea className="mono" aria-label="The mail" rows={14} value={text} onChange={setTyped} />
        )}
      </Awaiting>
    </Dialog>
  );
}
