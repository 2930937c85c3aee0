/** The one preview of a reply, a review or thanks. What is typed here is kept with the drafts of each mail. */
import { Tabs } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import type { AnswerDraft, AnswerKind, WantedAnswers } from '../../../shared/api/outbox';
import { counted } from '../../../shared/words';
import { announce, copy } from '../../common/notices';
import { askingToOverwrite, choosePath } from '../../common/questions';
import { useServiceQuery } from '../../platform/queries';
import { ask } from '../../platform/service';
import { Button, Checkbox } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { Awaiting, ProblemBanner } from '../../ui/states';
import { noteDraft, saveDrafts } from '../queue/drafts';
import { AnswerEditor } from './AnswerEditor';
import { Sender } from './Sender';
import { closeSending, post, shortRef } from './store';
import { useWork } from './useWork';

const TITLES = { reply: 'Reply', review: 'Send review', thanks: 'Applied, thanks' };

async function save(draft: AnswerDraft): Promise<void> {
  const text = await ask('answerText', draft);
  const path = await choosePath('save', 'Save the mail', draft.fileName);
  if (!path || !(await askingToOverwrite((overwrite) => ask('saveText', { path, text, overwrite })))) return;
  announce(`Saved ${path}. git send-email can send it.`);
  closeSending();
}

export function AnswersDialog({ wanted }: { wanted: WantedAnswers }): ReactNode {
  const kind: AnswerKind = wanted.kind === 'thanks' ? 'thanks' : 'reply';
  const answer = useServiceQuery('draftAnswers', wanted);
  const [edits, setEdits] = useState<Record<string, Partial<AnswerDraft>>>({});
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const [shownId, show] = useState<string>();
  const [hold, setHold] = useState(true);
  const { isBusy, problem, run } = useWork();
  const drafts = (answer.data?.drafts ?? []).map((draft) => ({ ...draft, ...edits[draft.mailId] }));
  const shown = drafts.find(({ mailId }) => mailId === shownId) ?? drafts[0];
  const answers = drafts.filter(({ mailId }) => !leftOut.includes(mailId));
  const publicBranch = answer.data?.publicBranch;
  const isHeld = hold && publicBranch !== undefined;

  const edit = (mailId: string, change: Partial<AnswerDraft>): void =>
    setEdits({ ...edits, [mailId]: { ...edits[mailId], ...change } });
  const redraft = async (mailId: string): Promise<void> => {
    await saveDrafts.settled();
    await answer.refetch();
    setEdits({ ...edits, [mailId]: {} });
  };
  const send = async (): Promise<void> => {
    await saveDrafts.settled();
    const mails = counted(answers.length, 'mail');
    await post(isHeld ? `Holding ${mails} for ${shortRef(publicBranch)}.` : `Sending ${mails}.`, () =>
      ask('sendAnswers', { kind, answers, hold: isHeld }),
    );
  };
  const skip = async ({ mailId, thanks }: AnswerDraft): Promise<void> => {
    await ask('skipThanks', { mailIds: Object.keys(thanks) });
    await redraft(mailId);
  };

  return (
    <Dialog
      wide
      title={TITLES[wanted.kind]}
      onClose={closeSending}
      savesAsTyped
      onSubmit={() => answers.length > 0 && run(send)}
      actions={
        <>
          <span className="grow row">
            {publicBranch && (
              <Checkbox value={hold} onChange={setHold}>
                Hold until pushed to {shortRef(publicBranch)}
              </Checkbox>
            )}
          </span>
          <Button onClick={closeSending}>Close</Button>
          <Button
            disabled={!shown}
            onClick={() => shown && run(async () => copy(await ask('answerText', shown)))}
          >
            Copy
          </Button>
          <Button disabled={!shown} onClick={() => shown && run(() => save(shown))}>
            Save as .eml…
          </Button>
          <Button type="submit" look="primary" disabled={isBusy || answers.length === 0}>
            {drafts.length > 1 ? `Send ${counted(answers.length, 'mail')}` : 'Send'}
          </Button>
        </>
      }
    >
      <Sender />
      {problem && <ProblemBanner problem={problem} />}
      <Awaiting answer={answer} label="Writing the mail…">
        {() =>
          !shown ? (
            <p>
              {kind === 'thanks'
                ? 'No thanks are due.'
                : 'There is nothing to send yet. Comment on a line, or add your trailer.'}
            </p>
          ) : (
            <Tabs.Root
              className="stack outgoing"
              orientation="vertical"
              value={shown.mailId}
              onValueChange={show}
            >
              {drafts.length > 1 && (
                <Tabs.List className="outgoing-list" aria-label="Mails">
                  {drafts.map(({ mailId, heading }) => (
                    <Tabs.Trigger key={mailId} value={mailId} className="item">
                      <span className={leftOut.includes(mailId) ? 'grow clipped muted' : 'grow clipped'}>
                        {heading.subject}
                      </span>
                      <span className="muted clipped">
                        {leftOut.includes(mailId) ? 'not now' : heading.to.replace(/ *<[^>]*>/g, '')}
                      </span>
                    </Tabs.Trigger>
                  ))}
                </Tabs.List>
              )}
              <Tabs.Content
                value={shown.mailId}
                className="stack outgoing"
                tabIndex={-1}
                aria-label={drafts.length > 1 ? undefined : 'Draft'}
              >
                <AnswerEditor
                  key={shown.mailId}
                  draft={shown}
                  kind={kind}
                  onEdit={(change) => edit(shown.mailId, change)}
                />
                <div className="row wraps outgoing-choices">
                  {drafts.length > 1 && (
                    <Checkbox
                      value={!leftOut.includes(shown.mailId)}
                      onChange={(isIn) =>
                        setLeftOut(
                          isIn ? leftOut.filter((id) => id !== shown.mailId) : [...leftOut, shown.mailId],
                        )
                      }
                    >
                      Send this one
                    </Checkbox>
                  )}
                  {wanted.kind === 'thanks' && !wanted.versionId && (
                    <Button look="link" onClick={() => run(() => skip(shown))}>
                      It needs no thanks
                    </Button>
                  )}
                  {kind === 'thanks' && Object.keys(shown.thanks).length === 0 && (
                    <p className="warn">! You have thanked for these patches already.</p>
                  )}
                  {shown.isTyped && (
                    <p className="muted">
                      Edited by you, so later {kind === 'thanks' ? 'commits' : 'comments'} are not in it.{' '}
                      <Button
                        look="link"
                        onClick={() => {
                          noteDraft(shown.mailId, { [kind]: undefined, [`${kind}Heading`]: undefined });
                          run(() => redraft(shown.mailId));
                        }}
                      >
                        Start afresh
                      </Button>
                    </p>
                  )}
                </div>
              </Tabs.Content>
            </Tabs.Root>
          )
        }
      </Awaiting>
    </Dialog>
  );
}
