import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Anchor } from '../../../shared/choice';
import { type EarlierComment, type Fate, type Remark, verdictOn } from '../../../shared/past';
import { attempt } from '../../common/notices';
import { Button, IconButton } from '../../ui/controls';
import { isAt } from '../queue/drafts';
import { useQueue } from '../queue/store';
import { keyOf, raiseAgain, settle, showInPatch, useEarlierComments, useEarlierOn } from './store';
import './past.css';

const FATE_WORDS: Record<Fate, string> = {
  unchanged: 'Lines unchanged',
  changed: 'Lines changed',
  gone: 'Lines gone',
};
const PATCH_FATE_WORDS: Record<Fate, string> = {
  unchanged: 'Patch unchanged',
  changed: 'Patch changed',
  gone: 'Patch gone',
};
const VERDICT_WORDS = { done: '✓ Done', raised: 'Raised again' };

const nameOf = ({ isMine, isUnsent, sender }: Remark): string =>
  isUnsent ? 'You (not sent)' : isMine ? 'You' : sender;

/** Without an anchor, those that have no line. */
export function EarlierAt({ mailId, anchor }: { mailId: string; anchor?: Anchor }): ReactNode {
  return useEarlierOn(mailId)
    .filter(({ now }) => (now?.anchor && anchor ? isAt(now.anchor, anchor) : now?.anchor === anchor))
    .map((comment) => <EarlierCard key={keyOf(comment)} comment={comment} />);
}

/** Those of the last version that had any start open. After ten versions, all would bury the diff. */
export function EarlierCard({
  comment,
  isListed,
}: {
  comment: EarlierComment;
  isListed?: boolean;
}): ReactNode {
  const { version, remarks, fate, now, before, after, path } = comment;
  const verdict = useQueue(({ drafts }) => verdictOn(comment, drafts));
  const isRecent = useEarlierComments()[0]?.version === version;
  const [wantsOpen, setOpen] = useState<boolean>();
  const [showsLines, setShowsLines] = useState(false);
  const [first, ...answers] = remarks;
  if (!first) return null;
  const isOpen = wantsOpen ?? (isRecent && !verdict);
  const decide = (given: 'done' | undefined): void => {
    settle(comment, given);
    setOpen(undefined);
  };
  return (
    <div className="card is-earlier" role="group" aria-label={`Comment on v${version} by ${nameOf(first)}`}>
      <div className="row">
        <IconButton
          icon={isOpen ? ChevronDown : ChevronRight}
          label={isOpen ? 'Fold this comment' : 'Unfold this comment'}
          onClick={() => setOpen(!isOpen)}
        />
        <strong className="clipped">{nameOf(first)}</strong>
        <span className="badge">v{version}</span>
        <span className="muted grow clipped">{isOpen ? (isListed || !now?.anchor) && path : first.text}</span>
        {verdict && <span className={verdict === 'done' ? 'good' : 'muted'}>{VERDICT_WORDS[verdict]}</span>}
        <span className={`badge is-${fate}`}>
          {(before.length > 0 ? FATE_WORDS : PATCH_FATE_WORDS)[fate]}
        </span>
      </div>
      {isOpen && (
        <>
          <p className="prose">{first.text}</p>
          {answers.map((answer, index) => (
            <p key={index} className="prose answer">
              <strong>{nameOf(answer)}: </strong>
              {answer.text}
            </p>
          ))}
          {showsLines && (
            <div className="before-after">
              <Lines title={`In v${version}`} lines={before} others={after} />
              <Lines title={fate === 'gone' ? 'Now, in their place' : 'Now'} lines={after} others={before} />
            </div>
          )}
          <div className="row wraps card-actions">
            <Button look="link" onClick={() => decide(verdict ? undefined : 'done')}>
              {verdict ? 'Open again' : 'Mark done'}
            </Button>
            {now && verdict !== 'raised' && (
              <Button look="link" onClick={() => void attempt(() => raiseAgain(comment))}>
                Raise again
              </Button>
            )}
            {before.length > 0 && (
              <Button look="link" aria-expanded={showsLines} onClick={() => setShowsLines(!showsLines)}>
                Before and after
              </Button>
            )}
            {isListed && now && (
              <Button look="link" onClick={() => void showInPatch(comment)}>
                Show in the patch
              </Button>
            )}
          </div>
        </>
      )}
    </div>
  );
}

function Lines({ title, lines, others }: { title: string; lines: string[]; others: string[] }): ReactNode {
  return (
    <section aria-label={title}>
      <small className="muted">{title}</small>
      <pre>
        {lines.length === 0 && <span className="muted">The series has nothing like them.</span>}
        {lines.map((line, index) => (
          <div key={index} className={others.includes(line) || line.startsWith(' ') ? undefined : 'differs'}>
            {line || ' '}
          </div>
        ))}
      </pre>
    </section>
  );
}
