import { GitCommitHorizontal } from 'lucide-react';
import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import type { ExportForm, PreviewMail } from '../../../shared/api/export';
import { shortId } from '../../../shared/words';
import { useServiceQuery } from '../../platform/queries';
import { Button, TextArea } from '../../ui/controls';
import { FileList } from '../../common/diff/FileSection';
import { formatDate } from '../../ui/format';
import { Awaiting, Empty, Loading } from '../../ui/states';
import { LastComments } from '../outbox/LastComments';
import { showMail } from '../queue/showing';
import { patchesIn, usePreview } from './previewing';
import { changeForm, useExport } from './store';

const MOST_TABS_BESIDE_NAME = 8;
const MOST_LINES_COLOURED = 3000;

export function Preview({ form }: { form: ExportForm }): ReactNode {
  const { shown, ticked } = useExport();
  const { preview, problem } = usePreview();
  const mails = preview?.mails ?? [];
  const index = 'mail' in shown ? Math.min(shown.mail, mails.length - 1) : -1;
  const mail = mails[index];
  const commit = 'commit' in shown ? shown.commit : undefined;
  if (!mail && !commit)
    return ticked.length > 0 && !preview ? (
      !problem && <Loading>Writing the mails…</Loading>
    ) : (
      <Empty icon={GitCommitHorizontal} title="Tick the commits to send">
        <p>They need not follow one another. Shift ticks a range, and a click on a commit shows its diff.</p>
      </Empty>
    );

  const total = patchesIn(preview);
  const labelOf = ({ subject }: PreviewMail, position: number): string =>
    subject === undefined ? `0/${total} Cover letter` : `${position + 1 - (mails.length - total)}/${total}`;
  const value = commit ? 'commit' : String(index);
  return (
    <Tabs.Root
      className="column grow"
      value={value}
      onValueChange={(chosen) =>
        chosen !== 'commit' && useExport.setState({ shown: { mail: Number(chosen) } })
      }
    >
      <div className="bar">
        <Tabs.List className="tabs grow" aria-label="Mails">
          {commit && <Tabs.Trigger value="commit">Commit {shortId(commit)}</Tabs.Trigger>}
          {mails.map((each, position) => (
            <Tabs.Trigger key={position} value={String(position)} title={each.fileName}>
              {labelOf(each, position)}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {mails.length <= MOST_TABS_BESIDE_NAME && (
          <code className="muted clipped file-name">{mail?.fileName}</code>
        )}
      </div>
      <Tabs.Content key={commit ?? value} value={value} className="scroller">
        {commit && <Commit id={commit} />}
        {mail && (
          <div className="with-last-comments">
            <Mail mail={mail} form={form} />
            {index === 0 && <LastComments commits={ticked} version={form.version} />}
          </div>
        )}
      </Tabs.Content>
    </Tabs.Root>
  );
}

function Commit({ id }: { id: string }): ReactNode {
  const mailId = useServiceQuery('patchesBehind', { commits: [id] }).data?.[id];
  return (
    <Awaiting answer={useServiceQuery('commitDetail', { id })} label="Reading the commit…">
      {({ subject, author, seconds, body, files }) => (
        <>
          <div className="heading stack">
            <h1>{subject}</h1>
            <p className="muted">
              {author} · {formatDate(seconds * 1000)}
              {mailId && (
                <>
                  {' · '}
                  <Button look="link" onClick={() => void showMail(mailId)}>
                    Open its thread
                  </Button>
                </>
              )}
            </p>
            {body && <p className="prose">{body}</p>}
          </div>
          <FileList files={files} />
        </>
      )}
    </Awaiting>
  );
}

function Mail({ mail: { subject, tag, text }, form }: { mail: PreviewMail; form: ExportForm }): ReactNode {
  return (
    <div className="heading stack">
      {subject === undefined ? (
        <>
          <label className="input row cover-subject">
            <span className="muted">{tag}</span>
            <input
              className="grow"
              aria-label="Cover letter subject"
              placeholder="What the series does"
              value={form.coverSubject}
              onChange={({ target }) => changeForm({ coverSubject: target.value })}
            />
          </label>
          <TextArea
            aria-label="Cover letter text"
            placeholder="Why it is needed, and what has changed since the last version"
            rows={5}
            value={form.coverBody}
            onChange={(coverBody) => changeForm({ coverBody })}
          />
        </>
      ) : (
        <TextArea
          aria-label="Notes below the ---"
          placeholder="Notes for reviewers. They go below the ---, and stay out of the commit."
          rows={2}
          value={Object.hasOwn(form.notes, subject) ? (form.notes[subject] ?? '') : ''}
          onChange={(notes) => changeForm({ notes: { ...form.notes, [subject]: notes } })}
        />
      )}
      <MailText text={text} />
    </div>
  );
}

function MailText({ text }: { text: string }): ReactNode {
  const lines = text.split(/(?<=\n)/);
  const [bodyStart, diffStart] = [
    lines.indexOf('\n'),
    lines.findIndex((line) => line.startsWith('diff --git ')),
  ];
  const lookOf = (line: string, index: number): string | undefined => {
    if (index < bodyStart) return 'muted';
    if (diffStart < 0 || index < diffStart || line === '-- \n') return undefined;
    return /^(diff |index |@@|--- |\+\+\+ )/.test(line)
      ? 'muted'
      : { '+': 'good', '-': 'bad' }[line.charAt(0)];
  };
  return (
    <pre className="mail-text" role="document" aria-label="The mail">
      {lines.slice(0, MOST_LINES_COLOURED).map((line, index) => (
        <span key={index} className={lookOf(line, index)}>
          {line}
        </span>
      ))}
      {lines.slice(MOST_LINES_COLOURED).join('')}
    </pre>
  );
}
