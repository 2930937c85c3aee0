import { useQuery } from '@tanstack/react-query';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { DiscussedMail, DiscussionView } from '../../../shared/api/past';
import { counted } from '../../../shared/words';
import { MailText } from '../../common/MailText';
import { ask } from '../../platform/service';
import { Button, IconButton } from '../../ui/controls';
import { formatDate } from '../../ui/format';
import { Awaiting } from '../../ui/states';
import { openAnswers } from '../outbox/store';
import { review } from '../queue/showing';
import { useQueue } from '../queue/store';
import { markSeen, useUnread } from '../queue/unread';
import { UnreadDot } from '../queue/UnreadDot';
import { closeOverview } from '../review/overview';
import { Overview } from '../review/Overviews';

const DEEPEST_INDENT = 8;

export function Discussion(): ReactNode {
  const series = useQueue((state) => state.series);
  const answer = useQuery({
    queryKey: ['discussion', series?.id, series?.versions],
    queryFn: () => ask('discussion', { seriesId: series?.id ?? '' }),
    placeholderData: (before) => before,
  });
  const replies = answer.data?.flatMap(({ mails }) => mails).filter(({ posted }) => !posted).length;
  return (
    <Overview
      title="Discussion"
      remark={
        replies === undefined
          ? ''
          : `${counted(replies, 'reply', 'replies')}, each below the mail that it answers.`
      }
    >
      <Awaiting answer={answer} label="Reading the thread…">
        {(versions) => versions.map((version) => <VersionThread key={version.versionId} thread={version} />)}
      </Awaiting>
    </Overview>
  );
}

function Fold({
  isOpen,
  what,
  onChange,
}: {
  isOpen: boolean;
  what: string;
  onChange: (isOpen: boolean) => void;
}): ReactNode {
  return (
    <IconButton
      icon={isOpen ? ChevronDown : ChevronRight}
      label={`${isOpen ? 'Fold' : 'Unfold'} ${what}`}
      onClick={() => onChange(!isOpen)}
    />
  );
}

function VersionThread({
  thread: { versionId, version, total, mails },
}: {
  thread: DiscussionView[number];
}): ReactNode {
  const isShown = useQueue((state) => state.version?.id === versionId);
  const unread = useUnread(({ fresh }) => mails.filter(({ id, posted }) => !posted && fresh.has(id)).length);
  const replies = mails.filter(({ posted }) => !posted).length;
  const [isOpen, setOpen] = useState(isShown || unread > 0);
  return (
    <section aria-label={`v${version}`}>
      <div className="bar thread-version">
        <Fold isOpen={isOpen} what={`v${version}`} onChange={setOpen} />
        <h2 className="minor">v{version}</h2>
        <span className="muted">
          {counted(replies, 'reply', 'replies')}
          {unread > 0 && `, ${unread} new`}
        </span>
      </div>
      {isOpen && (
        <ul className="thread">
          {mails.map((mail) => (
            <ThreadMail key={mail.id} mail={mail} total={total} versionId={versionId} />
          ))}
        </ul>
      )}
    </section>
  );
}

function ThreadMail({
  mail,
  total,
  versionId,
}: {
  mail: DiscussedMail;
  total: number;
  versionId: string;
}): ReactNode {
  const { id, sender, time, depth, posted, text } = mail;
  const isNew = useUnread(({ fresh }) => !posted && fresh.has(id));
  const [isOpen, setOpen] = useState(!posted);
  const item = useRef<HTMLLIElement>(null);
  useEffect(() => {
    if (!isNew || !isOpen || !item.current) return;
    const observer = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && markSeen([id]),
    );
    observer.observe(item.current);
    return () => observer.disconnect();
  }, [id, isNew, isOpen]);
  const open = (): void => void review(id, { versionId, mailId: id }).then(closeOverview);
  return (
    <li
      ref={item}
      className={posted ? undefined : 'is-reply'}
      aria-level={depth + 1}
      style={{ marginLeft: Math.min(depth, DEEPEST_INDENT) * 18 }}
    >
      <div className="row">
        <Fold isOpen={isOpen} what="this mail" onChange={setOpen} />
        <strong className="clipped">{posted ? `${posted.number}/${total} ${posted.title}` : sender}</strong>
        {isNew && <UnreadDot />}
        <span className="muted grow clipped">{posted ? '' : formatDate(time * 1000)}</span>
        <Button look="link" onClick={posted ? open : () => void openAnswers({ kind: 'reply', mailId: id })}>
          {posted ? 'Open' : 'Answer…'}
        </Button>
      </div>
      {isOpen && <MailText text={text} />}
    </li>
  );
}
