import { MailOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { showTab } from '../common/tabs';
import { BuildView } from '../features/checks/BuildView';
import { KeptBanner } from '../features/conflict/KeptWork';
import { StopFooter } from '../features/conflict/StopFooter';
import { StopScreen } from '../features/conflict/StopScreen';
import { Discussion } from '../features/past/Discussion';
import { EarlierComments, SinceReviewed } from '../features/past/PastOverviews';
import { PulledCommit } from '../features/pull/PulledCommit';
import { PullFooter } from '../features/pull/PullFooter';
import { PullPanel } from '../features/pull/PullPanel';
import { useQueue } from '../features/queue/store';
import { Thread } from '../features/queue/Thread';
import { useRepository } from '../features/repository/store';
import { ApplyFooter } from '../features/review/ApplyFooter';
import { MailView } from '../features/review/MailView';
import { CombinedDiff, CommitComparison, VersionComparison } from '../features/review/Overviews';
import { SeriesPanel } from '../features/review/SeriesPanel';
import { useReview } from '../features/review/store';
import { Blockers, HookOutput, ProgressFooter } from '../features/run/RunParts';
import { useRun } from '../features/run/store';
import { Button } from '../ui/controls';
import { Empty } from '../ui/states';
import { Workbench } from '../ui/Workbench';
import { menuOf } from './commands';
import '../features/review/review.css';

const SERIES_MENU = menuOf(
  ['combined', 'compare', 'since', 'earlier', 'discussion', 'find'],
  ['build'],
  ['send-review', 'thanks'],
  ['refetch', 'versions', 'split'],
  ['tick-all', 'untick-all'],
  ['archive-next', 'unarchive', 'snooze-open', 'label'],
  ['save-mbox', 'remove'],
);
const PATCH_MENU = menuOf(['apply-up-to'], ['move-up', 'move-down'], ['files', 'comment', 'fix-up']);
const APPLY_MENU = menuOf(
  ['apply-next', 'apply-up-to'],
  ['apply-as-merge', 'new-branch', 'apply-uncommitted'],
  ['thanks'],
);

const OVERVIEWS: Record<string, () => ReactNode> = {
  combined: CombinedDiff,
  since: SinceReviewed,
  earlier: EarlierComments,
  discussion: Discussion,
  build: BuildView,
};

export function ReviewTab(): ReactNode {
  const series = useQueue((state) => state.series);
  const stop = useRepository(({ repository }) => repository?.stop);
  const isBusy = useRun(({ doing }) => doing !== undefined);
  if (!series && !stop)
    return (
      <>
        <NothingOpen />
        <KeptBanner />
        <Blockers />
      </>
    );
  const Sidebar = series?.pullId ? PullPanel : series?.thread.length ? Thread : SeriesPanel;
  const action = series?.pullId ? <PullFooter /> : <ApplyFooter menu={APPLY_MENU} />;
  const footer = (
    <>
      <HookOutput />
      <KeptBanner />
      <Blockers />
      {isBusy ? <ProgressFooter /> : stop ? <StopFooter stop={stop} /> : action}
    </>
  );
  return (
    <Workbench sidebar={<Sidebar menu={SERIES_MENU} />} footer={footer}>
      <Shown />
    </Workbench>
  );
}

function Shown(): ReactNode {
  const mailId = useQueue((state) => state.mailId);
  const overview = useReview((state) => state.overview);
  const stop = useRepository(({ repository }) => repository?.stop);
  if (overview?.kind === 'commit') return <CommitComparison {...overview} />;
  if (overview?.kind === 'pulled') return <PulledCommit commit={overview.commit} />;
  if (overview?.kind === 'compare') return <VersionComparison otherId={overview.otherId} />;
  const Whole = overview && OVERVIEWS[overview.kind];
  if (Whole) return <Whole />;
  if (stop && !overview && [mailId, ''].includes(stop.mailId)) return <StopScreen stop={stop} />;
  return mailId ? <MailView menu={PATCH_MENU} /> : <NothingOpen />;
}

const NothingOpen = (): ReactNode => (
  <Empty icon={MailOpen} title="No series is open">
    <p>Choose one in the Queue, or drop a mailbox on the window.</p>
    <Button onClick={() => showTab('queue')}>Go to the Queue</Button>
  </Empty>
);
