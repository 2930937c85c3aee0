import { type ReactNode, useState } from 'react';
import type { ReviewedSince } from '../../../shared/api/past';
import { describeTally, tallyOf } from '../../../shared/past';
import { counted } from '../../../shared/words';
import { FileSection } from '../../common/diff/FileSection';
import { LayoutButton } from '../../common/diff/LayoutButton';
import { useServiceQuery } from '../../platform/queries';
import { Button } from '../../ui/controls';
import { Awaiting, type Tone } from '../../ui/states';
import { useGradually } from '../../ui/useGradually';
import { changeDraft, useDraft } from '../queue/drafts';
import { numberLabel, rowsOf, selectMail, useQueue } from '../queue/store';
import { closeOverview } from '../review/overview';
import { Overview } from '../review/Overviews';
import { EarlierCard } from './EarlierCard';
import { keyOf, useEarlierComments, usePast } from './store';

export function EarlierComments(): ReactNode {
  const all = useEarlierComments();
  const comments = useGradually(all);
  const { version, drafts } = useQueue();
  if (!version) return null;
  const groups = [
    ...rowsOf(version).map((row) => ({
      id: row.id,
      title: row.number === 0 ? 'Cover letter' : `${numberLabel(row, version)} ${row.title}`,
    })),
    { id: undefined, title: 'On patches that are no longer in the series' },
  ];
  return (
    <Overview
      title="Comments on earlier versions"
      remark={`${describeTally(tallyOf(all, drafts)) || 'There are none'}. That lines changed does not prove that a comment was met.`}
    >
      {groups.map(({ id, title }) => {
        const own = comments.filter(({ now }) => now?.mailId === id);
        return (
          own.length > 0 && (
            <section key={id ?? ''} className="heading stack" aria-label={title}>
              <h2 className="minor">{title}</h2>
              {own.map((comment) => (
                <EarlierCard key={keyOf(comment)} comment={comment} isListed />
              ))}
            </section>
          )
        );
      })}
    </Overview>
  );
}

export function SinceReviewed(): ReactNode {
  const version = useQueue((state) => state.version);
  const reviewed = usePast(({ data }) => data?.reviewedVersion);
  const answer = useServiceQuery('sinceReviewed', version && { versionId: version.id });
  return (
    <Overview
      title="Since I last reviewed"
      remark={`What differs in v${version?.version} from the patches that you marked as reviewed${reviewed ? `, last in v${reviewed}` : ''}.`}
      controls={<LayoutButton />}
    >
      <Awaiting answer={answer} label="Comparing the versions…">
        {({ patches, dropped }) => (
          <>
            {patches.map((patch) => (
              <PatchSince key={patch.mailId} patch={patch} />
            ))}
            {dropped.map(({ number, version: last, title }) => (
              <div key={number} className="bar since-patch">
                <span className="bad">− Gone after v{last}</span>
                <h2 className="minor clipped">{title}</h2>
              </div>
            ))}
          </>
        )}
      </Awaiting>
    </Overview>
  );
}

function standingOf({ version, isNew, own }: ReviewedSince): [Tone, string] {
  if (version === undefined) return isNew ? ['good', '+ New'] : ['warn', '? Not reviewed'];
  return own.length > 0 ? ['warn', `≠ Changed since v${version}`] : ['muted', `= Same as v${version}`];
}

function PatchSince({ patch }: { patch: ReviewedSince }): ReactNode {
  const { mailId, number, title, own, base } = patch;
  const { reviewed = false } = useDraft(mailId);
  const [showsBase, setShowsBase] = useState(false);
  const [tone, standing] = standingOf(patch);
  const open = (): void => {
    closeOverview();
    selectMail(mailId);
  };
  return (
    <section aria-label={title}>
      <div className="bar since-patch">
        <span className={tone}>{standing}</span>
        <h2 className="minor grow clipped">
          {number} · {title}
        </h2>
        <Button look="link" onClick={open}>
          Open
        </Button>
        <Button onClick={() => changeDraft(mailId, () => ({ reviewed: !reviewed }))}>
          {reviewed ? '✓ Reviewed' : 'Mark reviewed'}
        </Button>
      </div>
      {own.map((file) => (
        <FileSection key={file.path} file={file} isFirst={false} />
      ))}
      {base.length > 0 && (
        <p className="file-remark muted">
          From a rebase, or from the patches before it: the lines around its changes differ in{' '}
          {counted(base.length, 'file')}.{' '}
          <Button look="link" aria-expanded={showsBase} onClick={() => setShowsBase(!showsBase)}>
            {showsBase ? 'Hide them' : 'Show them'}
          </Button>
        </p>
      )}
      {showsBase && base.map((file) => <FileSection key={file.path} file={file} isFirst={false} />)}
    </section>
  );
}
