import type { ReactNode } from 'react';
import { shortId } from '../../../shared/words';
import { FileList } from '../../common/diff/FileSection';
import { useServiceQuery } from '../../platform/queries';
import { formatDate } from '../../ui/format';
import { Awaiting, Banner } from '../../ui/states';

export function PulledCommit({ commit }: { commit: string }): ReactNode {
  return (
    <Awaiting answer={useServiceQuery('pulledCommit', { commit })} label="Reading the commit…">
      {({ id, subject, body, author, time, isMerge, files }) => (
        <article key={id} className="scroller" tabIndex={0} aria-label="Commit">
          <div className="heading stack">
            <h1>{subject || '(no subject)'}</h1>
            <p className="muted prose">{[author, formatDate(time * 1000), shortId(id)].join(' · ')}</p>
            {body && <div className="message mono">{body}</div>}
          </div>
          {isMerge && <Banner tone="muted">This is a merge. It is shown against its first parent.</Banner>}
          <FileList files={files} />
        </article>
      )}
    </Awaiting>
  );
}
