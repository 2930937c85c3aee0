import { type ReactNode, useState } from 'react';
import type { MailDraft } from '../../../../shared/detail';
import { ask } from '../../../platform/service';
import type { Answered } from '../../../platform/useAnswer';
import { Button, TextArea } from '../../../ui/controls';
import { Dialog } from '../../../ui/Dialog';
import { announce, attempt, copy } from '../../../ui/notices';
import { askingToOverwrite, choosePath } from '../../../ui/questions';
import { Awaiting } from '../../../ui/states';
import { closeDialog } from '../store';

async function save({ fileName, text }: MailDraft): Promise<void> {
  const path = await choosePath('save', 'Save the mail', fileName);
  if (!path || !(await askingToOverwrite((overwrite) => ask('saveText', { path, text, overwrite })))) return;
  announce(`Saved ${path}. git send-email can send it.`);
  closeDialog();
}

export function OutgoingMail({ title, answer }: { title: string; answer: Answered<MailDraft> }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const mail = answer.value && { ...answer.value, text: typed ?? answer.value.text };
  return (
    <Dialog
      wide
      title={title}
      description="patchdesk sends nothing. Copy the mail, or save it for git send-email."
      onClose={closeDialog}
      onSubmit={() => mail && void attempt(() => save(mail))}
      actions={
        <>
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
      <Awaiting answer={{ ...answer, value: mail }} label="Writing the mail…">
        {({ text }) => (
          <TextArea className="mono" aria-label="The mail" rows={14} value={text} onChange={setTyped} />
        )}
      </Awaiting>
    </Dialog>
  );
}
