import { ChevronDown, Settings } from 'lucide-react';
import { Tabs } from 'radix-ui';
import type { ReactNode } from 'react';
import { perform } from '../common/command';
import { useTab } from '../common/tabs';
import { OutboxButton } from '../features/outbox/SendingParts';
import { openRepository } from '../features/queue/opening';
import { useQueue } from '../features/queue/store';
import { BranchPicker } from '../features/repository/BranchPicker';
import { useRepository } from '../features/repository/store';
import { useRun } from '../features/run/store';
import { FetchStatus } from '../features/sources/SourceParts';
import { Button, IconButton } from '../ui/controls';
import { keyLabel, lastPart } from '../ui/format';
import { Menu, type MenuItem } from '../ui/Menu';
import { Spinner } from '../ui/states';
import { COMMANDS, menuOf } from './commands';

export function TopBar(): ReactNode {
  const { repository, recent } = useRepository();
  const opening = useQueue((state) => state.opening);
  const isBusy = useRun((state) => state.doing !== undefined);
  const tab = useTab();
  const isExport = tab === 'export';
  const repositories = (): MenuItem[][] => [
    recent.map((path) => ({ label: lastPart(path), detail: path, run: () => openRepository(path) })),
    ...menuOf(['open-repository', 'sample'], ['kept'])(),
  ];
  const whyFixed = isExport
    ? 'Export starts from the branch that is checked out. Type a range to see another.'
    : isBusy || repository?.stop
      ? 'A run is under way on this branch'
      : undefined;
  return (
    <header className="top-bar">
      <div className="row top-bar-start">
        <Menu groups={repositories}>
          <Button className="picker" title={repository?.path} disabled={isBusy}>
            <strong className="clipped">{repository?.name ?? 'No repository'}</strong>
            <ChevronDown size={14} aria-hidden />
          </Button>
        </Menu>
        <BranchPicker whyFixed={whyFixed} onNewBranch={() => perform(COMMANDS['new-branch'])} />
      </div>
      <Tabs.List className="tabs" aria-label="Views">
        <Tabs.Trigger value="queue">Queue</Tabs.Trigger>
        <Tabs.Trigger value="review">Review</Tabs.Trigger>
        <Tabs.Trigger value="export">Export</Tabs.Trigger>
      </Tabs.List>
      <span className="grow" />
      <FetchStatus />
      {opening && tab !== 'queue' && (
        <span className="row muted" role="status">
          <Spinner /> <span className="clipped">Opening {opening}…</span>
        </span>
      )}
      <OutboxButton />
      <Button onClick={() => perform(COMMANDS['open-mail'])}>Open…</Button>
      <Button className="muted" onClick={() => perform(COMMANDS.palette)}>
        Commands <kbd>{keyLabel('Mod+K')}</kbd>
      </Button>
      <IconButton icon={Settings} label="Settings" onClick={() => perform(COMMANDS.settings)} />
    </header>
  );
}
