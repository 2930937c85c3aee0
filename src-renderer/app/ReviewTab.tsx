import { MailOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { KeptBanner } from '../features/conflict/KeptWork';
import { StopFooter } from '../features/conflict/StopFooter';
import { StopScreen } from '../features/conflict/StopScreen';
import { useListing } from '../features/queue/listing';
import { OtherSeries } from '../features/queue/OtherSeries';
import { Reading } from '../features/queue/Reading';
import { useQueue } from '../features/queue/store';
import { Welcome } from '../features/queue/Welcome';
import { useRepository } from '../features/repository/store';
import { ApplyFooter } from '../features/review/ApplyFooter';
import { ReviewDialogs } from '../features/review/dialogs/ReviewDialogs';
import { MailView } from '../features/review/MailView';
import { CombinedDiff, VersionComparison } from '../features/review/Overviews';
import { SeriesPanel } from '../features/review/SeriesPanel';
import { useReview } from '../features/review/store';
import { Blockers, HookOutput, ProgressFooter } from '../features/run/RunParts';
import { useRun } from '../features/run/store';
import { Empty } from '../ui/states';
import { Workbench } from '../ui/Workbench';
import { menuOf } from './commands';
import '../features/review/review.css';

const SERIES_MENU = menuOf(
  ['combined', 'compare', 'find'],
  ['tick-all', 'untick-all'],
  ['archive', 'unarchive', 'remove'],
);
const PATCH_MENU = menuOf(['apply-up-to'], ['move-up', 'move-down'], ['comment']);
const APPLY_MENU = menuOf(['apply-next', 'apply-up-to'], ['new-branch', 'apply-uncommitted'], ['thanks']);

export function ReviewTab(): ReactNode {
  const hasMail = useListing(({ series, other }) => series.length + other.length > 0);
  const stop = useRepository(({ repository }) => repository?.stop);
  const isBusy = useRun(({ doing }) => doing !== undefined);
  const isReading = useQueue(({ reading }) => reading !== undefined);
  if (isReading) return <Reading />;
  if (!hasMail && !stop)
    return (
      <>
        <Welcome />
        <KeptBanner />
        <Blockers />
      </>
    );
  const sidebar = (
    <>
      <SeriesPanel menu={SERIES_MENU} />
      <OtherSeries />
    </>
  );
  const footer = (
    <>
      <HookOutput />
      <KeptBanner />
      <Blockers />
      {isBusy ? <ProgressFooter /> : stop ? <StopFooter stop={stop} /> : <ApplyFooter menu={APPLY_MENU} />}
    </>
  );
  return (
    <Workbench sidebar={sidebar} footer={footer}>
      <Shown />
      <ReviewDialogs />
    </Workbench>
  );
}

function Shown(): ReactNode {
  const mailId = useQueue((state) => state.mailId);
  const overview = useReview((state) => state.overview);
  const stop = useRepository(({ repository }) => repository?.stop);
  if (overview)
    return overview.kind === 'combined' ? <CombinedDiff /> : <VersionComparison otherId={overview.otherId} />;
  if (stop && [mailId, ''].includes(stop.mailId)) return <StopScreen stop={stop} />;
  if (mailId) return <MailView menu={PATCH_MENU} />;
  return (
    <Empty icon={MailOpen} title="No series is open">
      <p>Choose something from the list, or drop a mailbox on the window.</p>
    </Empty>
  );
}
