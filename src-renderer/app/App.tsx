import { Inbox, Unplug } from 'lucide-react';
import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import { NoticeStack } from '../common/NoticeStack';
import { QuestionDialog } from '../common/QuestionDialog';
import { type Tab, showTab, useTab } from '../common/tabs';
import { useWaiting } from '../common/waiting';
import { KeptDialog } from '../features/conflict/KeptWork';
import { ExportTab } from '../features/export/ExportTab';
import { SendingDialogs } from '../features/outbox/SendingParts';
import { MergeDialogs } from '../features/pull/MergeDialogs';
import { SaveWarning } from '../features/queue/SaveWarning';
import { TriageDialogs } from '../features/queue/TriageDialogs';
import { ReviewDialogs } from '../features/review/dialogs/ReviewDialogs';
import { SettingsDialogs } from '../features/settings/SettingsDialog';
import { SourceDialogs } from '../features/sources/SourceDialogs';
import { Empty, Guard } from '../ui/states';
import { AboutDialog } from './AboutDialog';
import { Palette, Shortcuts } from './CommandDialogs';
import { QueuePane } from './QueuePane';
import { ReviewTab } from './ReviewTab';
import { useApp } from './store';
import { TopBar } from './TopBar';
import './app.css';

export function App(): ReactNode {
  const tab = useTab();
  const { overlay, isDragging, isDisconnected } = useApp();
  const isWaiting = useWaiting((count) => count > 0);
  if (isDisconnected)
    return (
      <main className="app column">
        <Empty icon={Unplug} title="patchdesk is not reachable">
          <p>Start it again, and open the whole address that it prints. Your reviews are saved.</p>
        </Empty>
      </main>
    );
  return (
    <Tabs.Root className="app column" value={tab} onValueChange={(chosen) => showTab(chosen as Tab)}>
      <TopBar />
      <main className="column grow" aria-busy={isWaiting}>
        <SaveWarning />
        <Tabs.Content className="column grow" value="queue" tabIndex={-1}>
          <Guard>
            <QueuePane />
          </Guard>
        </Tabs.Content>
        <Tabs.Content className="column grow" value="review" tabIndex={-1}>
          <Guard>
            <ReviewTab />
          </Guard>
        </Tabs.Content>
        <Tabs.Content className="column grow" value="export" tabIndex={-1}>
          <Guard>
            <ExportTab />
          </Guard>
        </Tabs.Content>
      </main>
      {isDragging && (
        <div className="drop-overlay">
          <Empty icon={Inbox} title="Drop to open" />
        </div>
      )}
      {overlay === 'palette' && <Palette />}
      {overlay === 'shortcuts' && <Shortcuts />}
      {overlay === 'about' && <AboutDialog />}
      <ReviewDialogs />
      <MergeDialogs />
      <SettingsDialogs />
      <TriageDialogs />
      <SourceDialogs />
      <SendingDialogs />
      <KeptDialog />
      <QuestionDialog />
      <NoticeStack />
    </Tabs.Root>
  );
}
