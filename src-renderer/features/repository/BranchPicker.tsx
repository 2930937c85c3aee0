import { Command } from 'cmdk';
import { ChevronDown, GitBranch } from 'lucide-react';
import { Popover } from 'radix-ui';
import { type ReactNode, useState } from 'react';
import { Button } from '../../ui/controls';
import { chooseBranch, targetName, useRepository } from './store';

const MOST_LISTED = 100;

/** `whyFixed` says why only the checked-out branch is possible now. */
export function BranchPicker(props: { whyFixed?: string; onNewBranch: () => void }): ReactNode {
  const state = useRepository();
  const [search, setSearch] = useState<string>();
  const { repository, target } = state;
  if (!repository) return null;

  const name = target && !props.whyFixed ? targetName(state) : (repository.branch ?? 'Detached HEAD');
  const matches = repository.branches
    .filter((branch) => branch.toLowerCase().includes(search?.toLowerCase() ?? ''))
    .slice(0, MOST_LISTED);
  const closing = (action: () => void) => (): void => {
    setSearch(undefined);
    action();
  };
  return (
    <Popover.Root open={search !== undefined} onOpenChange={(open) => setSearch(open ? '' : undefined)}>
      <Popover.Trigger asChild>
        <Button
          className="picker"
          aria-label={`Branch: ${name}`}
          title={props.whyFixed ?? 'Where to forecast and apply'}
          disabled={props.whyFixed !== undefined}
        >
          <GitBranch size={14} className="muted" aria-hidden />
          <span className="clipped">{name}</span>
          {target?.createAt && !props.whyFixed && <span className="badge">new</span>}
          <ChevronDown size={14} aria-hidden />
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content className="menu branch-menu" align="start" sideOffset={4} aria-label="Branches">
          <Command label="Find a branch" shouldFilter={false}>
            <Command.Input
              className="input"
              placeholder="Find a branch"
              value={search}
              onValueChange={setSearch}
            />
            <Command.List label="Branches">
              {!repository.branch && (
                <Command.Item onSelect={closing(() => chooseBranch(undefined))}>Detached HEAD</Command.Item>
              )}
              {matches.map((branch) => (
                <Command.Item key={branch} value={branch} onSelect={closing(() => chooseBranch(branch))}>
                  <span className="clipped">{branch}</span>
                  {branch === repository.branch && <span className="badge">checked out</span>}
                </Command.Item>
              ))}
              {repository.head && (
                <Command.Item onSelect={closing(props.onNewBranch)}>New branch…</Command.Item>
              )}
            </Command.List>
          </Command>
          <p className="muted">Nothing is checked out until you apply.</p>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
