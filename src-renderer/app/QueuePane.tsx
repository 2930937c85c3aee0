import type { ReactNode } from 'react';
import { showTab } from '../common/tabs';
import { KeptBanner } from '../features/conflict/KeptWork';
import { QueueTab } from '../features/queue/QueueTab';
import { showMail } from '../features/queue/showing';
import { useRepository } from '../features/repository/store';
import { Blockers, HookOutput, ProgressFooter } from '../features/run/RunParts';
import { useRun } from '../features/run/store';
import { Button } from '../ui/controls';
import { Banner } from '../ui/states';
import { menuOf } from './commands';

const MENU = menuOf(
  ['archive', 'snooze', 'label', 'read'],
  ['refetch', 'versions', 'join'],
  ['stack', 'undo'],
  ['select-all', 'save-mbox', 'remove'],
);

/** The Queue tab, with what it shows of runs. */
export function QueuePane(): ReactNode {
  const stop = useRepository(({ repository }) => repository?.stop);
  const isBusy = useRun(({ doing }) => doing !== undefined);
  const banners = (
    <>
      <HookOutput />
      <KeptBanner />
      <Blockers />
      {stop && !isBusy && (
        <Banner
          tone="warn"
          action={
            <Button onClick={() => (stop.mailId ? void showMail(stop.mailId) : showTab('review'))}>
              Go to it
            </Button>
          }
        >
          <strong>A run has stopped, and waits for you.</strong>
        </Banner>
      )}
    </>
  );
  return <QueueTab menu={MENU} banners={banners} runFooter={isBusy && <ProgressFooter />} />;
}
