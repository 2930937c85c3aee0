import { Check, Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import type { MailDetail, ReplyView } from '../../../shared/api/review';
import { counted } from '../../../shared/words';
import { perform } from '../../common/command';
import { MailText } from '../../common/MailText';
import { attempt } from '../../common/notices';
import { Button, IconButton } from '../../ui/controls';
import { formatDate } from '../../ui/format';
import { Menu, type MenuItem } from '../../ui/Menu';
import { Awaiting } from '../../ui/states';
import { useGradually } from '../../ui/useGradually';
import { CheckResults } from '../checks/CheckParts';
import { FixupNote } from '../fixup/FixupParts';
import { outboxCommands } from '../outbox/commands';
import { openAnswers } from '../outbox/store';
import { UnconfirmedReviews } from '../past/PastParts';
import { changeDraft, useDraft } from '../queue/drafts';
import { openSuggestion } from '../queue/regrouping';
import { useQueue } from '../queue/store';
import { useUnread } from '../queue/unread';
import { UnreadDot } from '../queue/UnreadDot';
import { QuietSignatures, SignatureWarnings } from '../signatures/SignatureParts';
import { PatchworkNoteView } from '../sources/Patchwork';
import { editCommit } from './deciding';
import { useDetail } from './detail';
import { FileIndex } from './FileIndex';
import { Findings } from './Findings';
import { Message } from './Message';
import { goToLine } from './moving';
import { PatchFile } from './PatchFile';
import { openDialog } from './store';

export function MailView({ menu }: { menu: () => MenuItem[][] }): ReactNode {
  const data = useDetail((detail) => detail.data);
  const error = useDetail((detail) => detail.error);
  // The mail before stays for the moment that the next one takes, unless it is of another series.
  const isStale = useQueue(
    ({ version, mailId }) =>
      data?.id !== mailId &&
      ![version?.cover, ...(version?.patches ?? [])].some((row) => row?.id === data?.id),
  );
  return (
    <Awaiting answer={{ data: isStale ? undefined : data, error }} label="Reading the mail…">
      {(mail) => <Mail key={mail.id} mail={mail} menu={menu} />}
    </Awaiting>
  );
}

function Mail({ mail, menu }: { mail: MailDetail; menu: () => MenuItem[][] }): ReactNode {
  const isPatch = useQueue(({ version }) => version?.patches.some(({ id }) => id === mail.id) ?? false);
  const isInSeries = useQueue(({ version }) => isPatch || version?.cover?.id === mail.id);
  const isLeaving = useQueue(({ mailId }) => mailId !== mail.id);
  const { reviewed = false } = useDraft(mail.id);
  const files = useGradually(mail.files);
  const { name, email } = mail.author;
  return (
    <article className="scroller" tabIndex={0} aria-label="Mail" aria-busy={isLeaving}>
      <div className="heading stack">
        <div className="mail-title">
          <div>
            <h1>{mail.subject || '(no subject)'}</h1>
            <p className="muted">
              {[email ? `${name} <${email}>` : name || 'No author', mail.date && formatDate(mail.date)]
                .filter(Boolean)
                .join(' · ')}
              <QuietSignatures mailId={mail.id} />
            </p>
          </div>
          <div className="row">
            {isPatch && (
              <Button onClick={() => changeDraft(mail.id, () => ({ reviewed: !reviewed }))}>
                {reviewed && <Check size={14} className="good" aria-hidden />}
                {reviewed ? 'Reviewed' : 'Mark reviewed'}
              </Button>
            )}
            {isPatch && <Button onClick={() => void editCommit()}>Edit</Button>}
            {mail.suggestsDiff && (
              <Button onClick={() => void attempt(() => openSuggestion(mail.id))}>Open as a patch</Button>
            )}
            <Button onClick={() => openDialog('raw')}>Raw mail</Button>
            <Button onClick={() => perform(outboxCommands.reply)}>Reply…</Button>
            {isPatch && (
              <Menu groups={menu} align="end">
                <IconButton icon={Ellipsis} label="More for this patch" />
              </Menu>
            )}
          </div>
        </div>
        <Message mail={mail} isInSeries={isInSeries} isPatch={isPatch} />
        {isPatch && <PatchworkNoteView mailId={mail.id} />}
      </div>
      <SignatureWarnings mailId={mail.id} />
      <UnconfirmedReviews mailId={mail.id} />
      <Findings mail={mail} />
      <FixupNote mail={mail} />
      {isPatch && <CheckResults mailId={mail.id} onShow={({ anchor }) => goToLine(mail, anchor)} />}
      <FileIndex files={mail.files} />
      {files.map((file, index) => (
        <PatchFile key={index} mail={mail} file={file} index={index} isPatch={isPatch} />
      ))}
      {mail.replies.length > 0 && (
        <section className="heading stack">
          <h2 className="minor">{counted(mail.replies.length, 'reply', 'replies')}</h2>
          {mail.replies.map((reply) => (
            <Reply key={reply.id} reply={reply} />
          ))}
        </section>
      )}
    </article>
  );
}

function Reply({ reply }: { reply: ReplyView }): ReactNode {
  const isNew = useUnread(({ fresh }) => fresh.has(reply.id));
  const typed = useDraft(reply.id).reply;
  return (
    <div className="card">
      <p className="row">
        <strong>{reply.sender}</strong> <span className="muted">{formatDate(reply.date)}</span>
        {isNew && <UnreadDot />}
        <span className="grow" />
        {reply.suggestsDiff && (
          <Button look="link" onClick={() => void attempt(() => openSuggestion(reply.id))}>
            Open its diff as a patch
          </Button>
        )}
        <Button look="link" onClick={() => void openAnswers({ kind: 'reply', mailId: reply.id })}>
          {typed === undefined ? 'Answer…' : 'Your draft…'}
        </Button>
      </p>
      <MailText text={reply.text} />
    </div>
  );
}
