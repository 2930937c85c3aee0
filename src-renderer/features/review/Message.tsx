import { Plus } from 'lucide-react';
import { Fragment, type KeyboardEvent, type ReactNode } from 'react';
import type { MailDetail, TrailerView } from '../../../shared/api/review';
import { attempt } from '../../common/notices';
import { Button, Checkbox, IconButton } from '../../ui/controls';
import { Menu } from '../../ui/Menu';
import { EarlierAt } from '../past/EarlierCard';
import { OfferedTrailers } from '../past/PastParts';
import { changeDraft, useDraft, withItem } from '../queue/drafts';
import { useQueue } from '../queue/store';
import { Comments, useCommentedLines } from './Comments';
import { setOwnTrailer } from './deciding';
import { beginComment, messageParts, withoutAddress } from './moving';

const OWN_TRAILERS = ['Reviewed-by', 'Acked-by', 'Tested-by'] as const;
// Beyond this a message is a log or a dump, and is shown in one piece.
const MOST_LINES_APART = 2000;

/** The lines share one stop for Tab, and the arrow keys move among them. */
function moveAmongLines(event: KeyboardEvent<HTMLElement>): void {
  const buttons = Array.from(event.currentTarget.querySelectorAll<HTMLElement>('.comment-button'));
  const index = buttons.indexOf(event.target as HTMLElement);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (index < 0 || !step) return;
  event.preventDefault();
  buttons[index + step]?.focus();
}

export function Message(props: { mail: MailDetail; isInSeries: boolean; isPatch: boolean }): ReactNode {
  const { mail, isInSeries, isPatch } = props;
  const patches = useQueue(({ version }) => version)?.patches ?? [];
  const { lines, trailers } = isPatch
    ? messageParts(mail.body)
    : { lines: mail.body.split('\n'), trailers: [] };
  const isApart = isInSeries && lines.length <= MOST_LINES_APART;
  const numberedLines = lines.map((text, index) => [index + 1, text] as const);
  const commented = useCommentedLines(mail, 'message');
  const commentsAt = (line: number): ReactNode => (
    <Comments key={line} mail={mail} anchor={{ part: 'message', line }} />
  );
  return (
    <>
      {lines.length > 0 && (
        <div className={isPatch ? 'message' : 'message mono'} onKeyDown={moveAmongLines}>
          {!isApart && lines.join('\n')}
          {isApart &&
            numberedLines.map(([line, text]) => (
              <Fragment key={line}>
                <div className={/^[ \t]/.test(text) ? 'message-line mono' : 'message-line'}>
                  {text.trim() && (
                    <IconButton
                      icon={Plus}
                      className="comment-button"
                      label={`Comment on line ${line} of the message`}
                      tabIndex={line === 1 ? 0 : -1}
                      onClick={() => beginComment(mail.id, { part: 'message', line })}
                    />
                  )}
                  {text}
                </div>
                {commented.has(line) && commentsAt(line)}
              </Fragment>
            ))}
        </div>
      )}
      {[...commented].filter((line) => !isApart || line > lines.length).map(commentsAt)}
      {isPatch && (
        <div className="row wraps trailers">
          {trailers.map((trailer, index) => (
            <span key={index} className="chip" title={trailer}>
              <span className="clipped">{withoutAddress(trailer)}</span>
            </span>
          ))}
          {mail.trailers.map((trailer) => (
            <CollectedTrailer key={trailer.line} mailId={mail.id} trailer={trailer} />
          ))}
          <OfferedTrailers mailId={mail.id} />
          <OwnTrailer mailIds={[mail.id]} label="Add my trailer" />
        </div>
      )}
      {isInSeries && !isPatch && patches.length > 0 && (
        <div className="row trailers">
          <OwnTrailer mailIds={patches.map(({ id }) => id)} label="Add my trailer to all patches" />
        </div>
      )}
      {mail.remarks && (
        <div className="remarks">
          <small className="muted">Below the ---, and not part of the commit</small>
          <pre>{mail.remarks}</pre>
        </div>
      )}
      <EarlierAt mailId={mail.id} />
    </>
  );
}

function CollectedTrailer({ mailId, trailer }: { mailId: string; trailer: TrailerView }): ReactNode {
  const { droppedTrailers } = useDraft(mailId);
  const { line, origin, foreignSender } = trailer;
  return (
    <span className="chip" title={line}>
      <Checkbox
        value={!droppedTrailers?.includes(line)}
        onChange={(kept) =>
          changeDraft(mailId, () => ({ droppedTrailers: withItem(droppedTrailers, line, !kept) }))
        }
      >
        {withoutAddress(line)}{' '}
        <span className="muted">{origin === 'series' ? 'for the series' : 'from a reply'}</span>
        {foreignSender && <span className="warn">! sent by {foreignSender}</span>}
      </Checkbox>
    </span>
  );
}

function OwnTrailer({ mailIds, label }: { mailIds: string[]; label: string }): ReactNode {
  const ownTrailer = useQueue(({ drafts }) => {
    const [token, ...others] = new Set(mailIds.map((id) => drafts[id]?.ownTrailer));
    return others.length === 0 ? token : undefined;
  });
  const set = (token: typeof ownTrailer): void => void attempt(() => setOwnTrailer(mailIds, token));
  return ownTrailer ? (
    <span className="chip">
      <Checkbox value onChange={() => set(undefined)}>
        {ownTrailer}: you
      </Checkbox>
    </span>
  ) : (
    <Menu groups={() => [OWN_TRAILERS.map((token) => ({ label: token, run: () => set(token) }))]}>
      <Button look="link">{label}</Button>
    </Menu>
  );
}
