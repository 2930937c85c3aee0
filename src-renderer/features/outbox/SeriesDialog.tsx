import { Tabs } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { counted } from '../../../shared/words';
import { useServiceQuery } from '../../platform/queries';
import { ask } from '../../platform/service';
import { Button, Checkbox } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { Awaiting, ProblemBanner } from '../../ui/states';
import { loadSetup, useExport } from '../export/store';
import { LongField } from './AnswerEditor';
import { Sender } from './Sender';
import { closeSending, post } from './store';
import { useWork } from './useWork';

const LONGEST_SHOWN = 200_000;

/** The exported series, and everybody who might get it, each with the reason. */
export function SeriesDialog(): ReactNode {
  const [request] = useState(() => {
    const { form, ticked: commits } = useExport.getState();
    return form && { commits, form };
  });
  const answer = useServiceQuery('draftSeries', request);
  const [choices, setChoices] = useState<Record<string, boolean>>({});
  const [more, setMore] = useState({ to: '', cc: '' });
  const { isBusy, problem, run } = useWork();
  const { token = '', people = [], mails = [] } = answer.data ?? {};
  const chosen = people.filter(({ email, isChosen }) => choices[email] ?? isChosen).map(({ email }) => email);
  const count = counted(mails.length, 'mail');
  const send = async (): Promise<void> => {
    if (await post(`Sending ${count}.`, () => ask('sendSeries', { token, chosen, ...more })))
      await loadSetup();
  };
  return (
    <Dialog
      wide
      title="Send the series"
      onClose={closeSending}
      onSubmit={() => answer.data && run(send)}
      actions={
        <>
          <Button onClick={closeSending}>Close</Button>
          <Button type="submit" look="primary" disabled={isBusy || !answer.data}>
            {answer.data ? `Send ${count}` : 'Send'}
          </Button>
        </>
      }
    >
      <Sender />
      {problem && <ProblemBanner problem={problem} />}
      <Awaiting answer={answer} label="Looking for the recipients…">
        {() => (
          <>
            <div className="recipients" role="group" aria-label="Recipients">
              {people.map(({ person, email, field, reason }) => (
                <div key={email}>
                  <span className="muted">{field === 'to' ? 'To' : 'Cc'}</span>
                  <Checkbox
                    value={chosen.includes(email)}
                    onChange={(isChosen) => setChoices({ ...choices, [email]: isChosen })}
                  >
                    {person}
                  </Checkbox>
                  <span className="muted">{reason}</span>
                </div>
              ))}
            </div>
            <div className="outgoing-fields">
              <LongField label="Also to" value={more.to} onChange={(to) => setMore({ ...more, to })} />
              <LongField label="Also Cc" value={more.cc} onChange={(cc) => setMore({ ...more, cc })} />
            </div>
            <Tabs.Root className="stack outgoing" orientation="vertical" defaultValue="0">
              <Tabs.List className="outgoing-list" aria-label="Mails">
                {mails.map(({ subject }, index) => (
                  <Tabs.Trigger key={index} value={String(index)} className="item">
                    <span className="clipped">{subject}</span>
                  </Tabs.Trigger>
                ))}
              </Tabs.List>
              {mails.map(({ text }, index) => (
                <Tabs.Content key={index} value={String(index)}>
                  <pre className="sheet" tabIndex={0}>
                    {text.slice(0, LONGEST_SHOWN)}
                    {text.length > LONGEST_SHOWN && '\n[The preview ends here; the mail is whole.]'}
                  </pre>
                </Tabs.Content>
              ))}
            </Tabs.Root>
          </>
        )}
      </Awaiting>
    </Dialog>
  );
}
