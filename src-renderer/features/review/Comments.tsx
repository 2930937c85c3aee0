import { Trash2 } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from 'react';
import type { MailDetail, ReplyView } from '../../../shared/api/review';
import type { Finding } from '../../../shared/checks';
import type { Anchor } from '../../../shared/choice';
import { Button, IconButton, TextArea } from '../../ui/controls';
import { FindingNote } from '../checks/CheckParts';
import { useFindings } from '../checks/store';
import { EarlierAt } from '../past/EarlierCard';
import { useEarlierOn } from '../past/store';
import { isAt, setComment, useDraft } from '../queue/drafts';
import { beginComment } from './moving';
import { useReview } from './store';

// A file of trailing spaces would otherwise be more remarks than code. The list above the diffs has them all.
const MOST_FINDINGS = 100;

const usePlacedFindings = (mailId: string): Finding[] =>
  (useFindings(mailId) ?? [])
    .filter(({ anchor, status }) => anchor && status !== 'pass')
    .slice(0, MOST_FINDINGS);

/** The lines for which `Comments` has something. */
export function useCommentedLines({ id, replies }: MailDetail, part: Anchor['part']): Set<number> {
  const { comments = [] } = useDraft(id);
  const placed = [
    ...usePlacedFindings(id),
    ...useEarlierOn(id).map(({ now }) => now),
    ...replies.flatMap((reply) => reply.comments),
    ...comments,
  ];
  return new Set(placed.flatMap((each) => (each?.anchor?.part === part ? each.anchor.line : [])));
}

/** What checks and people have said about one line, and the user's own draft. `place` names the line. */
export function Comments({
  mail,
  anchor,
  place,
}: {
  mail: MailDetail;
  anchor: Anchor;
  place?: string;
}): ReactNode {
  const own = useDraft(mail.id).comments?.find((comment) => isAt(comment.anchor, anchor));
  const others = mail.replies.flatMap((reply) =>
    reply.comments
      .filter((comment) => isAt(comment.anchor, anchor))
      .map((comment) => ({ reply, ...comment })),
  );
  const findings = usePlacedFindings(mail.id).filter(
    (finding) => finding.anchor && isAt(finding.anchor, anchor),
  );
  return (
    <>
      {findings.map((finding, index) => (
        <FindingNote key={index} finding={finding} />
      ))}
      <EarlierAt mailId={mail.id} anchor={anchor} />
      {others.map(({ reply, text, line }) => (
        <OthersComment key={`${reply.id} ${line}`} {...{ reply, text, line, place }} />
      ))}
      {own && (
        <OwnComment
          mailId={mail.id}
          anchor={anchor}
          text={own.text}
          note={`draft${place ? ` on ${place}` : ''}, goes into your reply`}
        />
      )}
    </>
  );
}

/** An answer is a comment on the reviewer's own mail, at its `line`, and so it replies to that mail. */
function OthersComment({
  reply,
  text,
  line,
  place,
}: {
  reply: ReplyView;
  text: string;
  line: number;
  place?: string;
}): ReactNode {
  const anchor: Anchor = { part: 'message', line };
  const answer = useDraft(reply.id).comments?.find((comment) => isAt(comment.anchor, anchor));
  return (
    <>
      <div className="card">
        <p className="row">
          <strong>{reply.sender}</strong>
          <span className="muted grow">replied{place && ` on ${place}`}</span>
          {!answer && (
            <Button look="link" onClick={() => beginComment(reply.id, anchor)}>
              Answer
            </Button>
          )}
        </p>
        <p className="prose">{text}</p>
      </div>
      {answer && (
        <OwnComment
          mailId={reply.id}
          anchor={anchor}
          text={answer.text}
          note={`draft of an answer to ${reply.sender}`}
        />
      )}
    </>
  );
}

function OwnComment(props: { mailId: string; anchor: Anchor; text: string; note: string }): ReactNode {
  const { mailId, anchor, text, note } = props;
  const card = useRef<HTMLDivElement>(null);
  const isBegun = useReview(
    ({ writingAt }) => writingAt?.mailId === mailId && isAt(writingAt.anchor, anchor),
  );
  useEffect(() => {
    if (!isBegun) return;
    const area = card.current?.querySelector('textarea');
    area?.focus({ preventScroll: true });
    area?.setSelectionRange(area.value.length, area.value.length);
    card.current?.scrollIntoView({ block: 'nearest' });
    useReview.setState({ writingAt: undefined });
  }, [isBegun]);

  const leave = (event: KeyboardEvent<HTMLElement>): void => {
    if (event.key !== 'Escape' && !(event.key === 'Enter' && (event.ctrlKey || event.metaKey))) return;
    event.preventDefault();
    event.currentTarget.closest<HTMLElement>('.file, .scroller')?.focus({ preventScroll: true });
  };
  return (
    <div ref={card} className="card is-own">
      <p className="row">
        <strong>You</strong>
        <span className="muted grow">{note}</span>
        <IconButton
          icon={Trash2}
          label="Delete this comment"
          onClick={() => setComment(mailId, anchor, undefined)}
        />
      </p>
      <TextArea
        aria-label="Your comment"
        placeholder="Write a comment. Esc leaves it."
        rows={1}
        className={/^@@ /m.test(text) ? 'mono' : undefined}
        value={text}
        onChange={(typed) => setComment(mailId, anchor, typed)}
        onKeyDown={leave}
        onBlur={() => text.trim() === '' && document.hasFocus() && setComment(mailId, anchor, undefined)}
      />
    </div>
  );
}
