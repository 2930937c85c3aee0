import { skipToken, useQuery } from '@tanstack/react-query';
import { Layers, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ComparedPatch } from '../../../shared/api/review';
import type { FileView } from '../../../shared/diff';
import { counted, shortId } from '../../../shared/words';
import { useServiceQuery } from '../../platform/queries';
import { ask } from '../../platform/service';
import { IconButton, Select } from '../../ui/controls';
import { FileBody } from '../../common/diff/FileBody';
import { FileList } from '../../common/diff/FileSection';
import { LayoutButton } from '../../common/diff/LayoutButton';
import { Awaiting, Empty, type Tone } from '../../ui/states';
import { useQueue } from '../queue/store';
import { targetName, useRepository } from '../repository/store';
import { closeOverview } from './overview';
import { usePlan } from './plan';
import { useReview } from './store';

export function Overview(props: {
  title: string;
  remark: string;
  controls?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <article className="scroller" tabIndex={0} aria-label={props.title}>
      <div className="heading row">
        <div className="grow">
          <h1>{props.title}</h1>
          <p className="muted">{props.remark}</p>
        </div>
        {props.controls}
        <IconButton icon={X} label="Back to the patch" onClick={closeOverview} />
      </div>
      {props.children}
    </article>
  );
}

export function CombinedDiff(): ReactNode {
  const { choice, revision } = usePlan();
  const state = useRepository();
  const answer = useQuery<FileView[]>({
    queryKey: ['combinedDiff', choice, revision],
    queryFn: choice ? () => ask('combinedDiff', choice) : skipToken,
    // A change in the repository does not blank what is being read.
    placeholderData: (before, query) => (query?.queryKey[1] === choice ? before : undefined),
  });
  const files = answer.data ? `: ${counted(answer.data.length, 'file')}` : '';
  return (
    <Overview
      title="The series as one diff"
      remark={`What the ticked patches that apply change on ${targetName(state)}${files}.`}
    >
      <Awaiting answer={answer} label="Combining the patches…">
        {(views) =>
          views.length > 0 ? (
            <FileList files={views} />
          ) : (
            <Empty icon={Layers} title="No ticked patch changes anything" />
          )
        }
      </Awaiting>
    </Overview>
  );
}

export function CommitComparison({ mailId, commit }: { mailId: string; commit: string }): ReactNode {
  const answer = useServiceQuery('compareWithCommit', { mailId, commit });
  return (
    <Overview
      title={`From the mail to ${shortId(commit)}`}
      remark="What the maintainer changed. The author, the message and the diff are compared as text."
      controls={<LayoutButton />}
    >
      <Awaiting answer={answer} label="Comparing them…">
        {({ status, title, file }) =>
          status === 'same' ? (
            <Empty icon={Layers} title="The commit is just as it was mailed" />
          ) : (
            <section className="file" role="group" aria-label={title}>
              <FileBody file={file} />
            </section>
          )
        }
      </Awaiting>
    </Overview>
  );
}

const COMPARISON: Record<ComparedPatch['status'], [Tone, string]> = {
  same: ['muted', '= Same'],
  changed: ['warn', '≠ Changed'],
  new: ['good', '+ New'],
  gone: ['bad', '− Gone'],
};

export function VersionComparison({ otherId }: { otherId: string }): ReactNode {
  const versions = useQueue((state) => state.series)?.versions ?? [];
  const shownId = useQueue((state) => state.version?.id);
  const [from, to] = versions.filter(({ id }) => id === otherId || id === shownId);
  const answer = useServiceQuery('compareVersions', from && to && { from: from.id, to: to.id });
  const tally = Object.keys(COMPARISON).flatMap((kind) => {
    const count = answer.data?.filter(({ status }) => status === kind).length;
    return count ? `${count} ${kind}` : [];
  });
  const others = versions.filter(({ id }) => id !== shownId);
  return (
    <Overview
      title={`From v${from?.version} to v${to?.version}`}
      remark={
        tally.length > 0 ? `${tally.join(', ')}. Each patch's message and diff are compared as text.` : ''
      }
      controls={
        <>
          {others.length > 1 && (
            <Select
              aria-label="Compare with"
              choices={Object.fromEntries(others.map(({ id, version }) => [id, `Compare with v${version}`]))}
              value={otherId}
              onChange={(id) => useReview.setState({ overview: { kind: 'compare', otherId: id } })}
            />
          )}
          <LayoutButton />
        </>
      }
    >
      <Awaiting answer={answer} label="Comparing the versions…">
        {(patches) =>
          patches.map(({ status, title, oldNumber, newNumber, file }, index) => (
            <section key={index} className="file" role="group" aria-label={title}>
              <div className="file-header">
                <span className={`comparison ${COMPARISON[status][0]}`}>{COMPARISON[status][1]}</span>
                <span className="muted">
                  {[oldNumber, newNumber].filter((number) => number !== undefined).join(' → ')}
                </span>
                <h2 className="minor clipped">{title}</h2>
              </div>
              {status !== 'same' && <FileBody file={file} />}
            </section>
          ))
        }
      </Awaiting>
    </Overview>
  );
}
