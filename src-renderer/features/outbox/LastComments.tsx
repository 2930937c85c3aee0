import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { attempt } from '../../common/notices';
import { ask } from '../../platform/service';
import { Button, Checkbox } from '../../ui/controls';
import { showMail } from '../queue/showing';

/** The column is narrower than a mail. */
const unwrapped = (text: string): string => text.replace(/(?<=^\S.{45,})\n(?=\w)/gm, ' ');

/** What the reviewers said about the last version, to tick off while the cover letter is written. */
export function LastComments(input: { commits: string[]; version: number }): ReactNode {
  const { data } = useQuery({
    queryKey: ['queue', 'lastComments', input],
    queryFn: () => ask('lastComments', input),
    placeholderData: keepPreviousData,
  });
  const [ticks, setTicks] = useState<Record<string, boolean>>({});
  if (!data?.comments.length) return null;
  const comments = data.comments.map((comment) => ({
    ...comment,
    isDone: ticks[`${comment.mailId} ${comment.line}`] ?? comment.isDone,
  }));
  const tick = (mailId: string, line: number, isDone: boolean): void => {
    setTicks({ ...ticks, [`${mailId} ${line}`]: isDone });
    void attempt(() => ask('tickComment', { mailId, line, isDone }));
  };
  return (
    <section className="last-comments stack" aria-label={`Comments on v${data.version}`}>
      <h2 className="minor">
        Comments on v{data.version} · {comments.filter(({ isDone }) => isDone).length} of {comments.length}{' '}
        done
      </h2>
      {comments.map(({ mailId, line, sender, patch, patchId, quoted, text, isDone }) => (
        <div key={`${mailId} ${line}`} className="card">
          <p className="row">
            <Checkbox value={isDone} onChange={(done) => tick(mailId, line, done)}>
              <strong>{sender}</strong> <span className="muted">on {patch}</span>
            </Checkbox>
            <span className="grow" />
            <Button look="link" onClick={() => void showMail(patchId)}>
              Open
            </Button>
          </p>
          {quoted && !isDone && <code className="muted clipped">&gt; {quoted}</code>}
          <p className={isDone ? 'muted clipped' : 'prose'}>{unwrapped(text)}</p>
        </div>
      ))}
    </section>
  );
}
