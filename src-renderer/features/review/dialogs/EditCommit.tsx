import { type ReactNode, useState } from 'react';
import type { MailDetail } from '../../../../shared/api/review';
import type { Edits } from '../../../../shared/choice';
import { attempt } from '../../../common/notices';
import { Button, TextArea, TextField } from '../../../ui/controls';
import { Dialog } from '../../../ui/Dialog';
import { noteDraft, useDraft } from '../../queue/drafts';
import { rememberAuthor } from '../deciding';
import { useForecast } from '../forecast';
import { closeDialog } from '../store';

export function EditCommit({ mail }: { mail: MailDetail }): ReactNode {
  const [draft] = useState(useDraft(mail.id));
  const lacksAuthor = useForecast(({ data }) => data?.[mail.id]?.awaits === 'author');
  const [form, setForm] = useState({ ...mail.author, subject: mail.subject, body: mail.body });
  const field = (key: keyof typeof form): { value: string; onChange: (value: string) => void } => ({
    value: form[key],
    onChange: (value) => setForm({ ...form, [key]: value }),
  });
  const finish = (edits: Pick<Edits, 'author' | 'message'>): void => {
    noteDraft(mail.id, edits);
    closeDialog();
  };
  const save = (): void => {
    const [name, email] = [form.name.trim(), form.email.trim()];
    const isOtherAuthor = lacksAuthor || name !== mail.author.name || email !== mail.author.email;
    const isOtherMessage = form.subject !== mail.subject || form.body !== mail.body;
    finish({
      author: isOtherAuthor ? { name, email } : draft.author,
      message: isOtherMessage ? `${form.subject.trim()}\n\n${form.body}`.trim() + '\n' : draft.message,
    });
    if (isOtherAuthor) void attempt(() => rememberAuthor(mail.id, { name, email }));
  };
  return (
    <Dialog
      wide
      title="Edit the commit"
      description="The mail stays as it came."
      onClose={closeDialog}
      onSubmit={save}
      actions={
        <>
          {(draft.author ?? draft.message) && (
            <Button onClick={() => finish({ author: undefined, message: undefined })}>
              Back to the mail's
            </Button>
          )}
          <span className="grow" />
          <Button onClick={closeDialog}>Cancel</Button>
          <Button
            type="submit"
            look="primary"
            disabled={[form.name, form.email, form.subject].some((text) => !text.trim())}
          >
            Save
          </Button>
        </>
      }
    >
      <TextField label="Subject" {...field('subject')} />
      <label className="field">
        <span>Message</span>
        <TextArea className="mono" rows={8} {...field('body')} />
      </label>
      <div className="pair">
        <TextField label="Author" {...field('name')} />
        <TextField label="Address" {...field('email')} />
      </div>
    </Dialog>
  );
}
