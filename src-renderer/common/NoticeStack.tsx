import { Check, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, IconButton } from '../ui/controls';
import { ProblemText } from '../ui/states';
import { dismiss, useNotices } from './notices';
import { OpenInBrowser } from './OpenInBrowser';

export function NoticeStack(): ReactNode {
  const { notices } = useNotices();
  return (
    <div className="notices" aria-live="polite">
      {notices.map((notice) =>
        'problem' in notice ? (
          <div key={notice.id} className="notice is-problem" role="alert">
            <ProblemText problem={notice.problem} />
            <OpenInBrowser link={notice.problem.link} />
            <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice.id)} />
          </div>
        ) : (
          <div key={notice.id} className="notice">
            <Check size={16} className="good" aria-hidden />
            {notice.text}
            {notice.action && (
              <Button
                look="link"
                onClick={() => {
                  dismiss(notice.id);
                  void notice.action?.run();
                }}
              >
                {notice.action.label}
              </Button>
            )}
          </div>
        ),
      )}
    </div>
  );
}
