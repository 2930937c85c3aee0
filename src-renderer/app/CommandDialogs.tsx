import { Command as List } from 'cmdk';
import type { ReactNode } from 'react';
import { COMMAND_GROUPS, type Command, isPossible, perform } from '../common/command';
import { Dialog } from '../ui/Dialog';
import { keyLabel } from '../ui/format';
import { COMMANDS } from './commands';
import { useApp } from './store';

const close = (): void => useApp.setState({ overlay: undefined });

function groupsWith(wanted: (command: Command) => boolean): [string, Command[]][] {
  const listed = Object.values(COMMANDS).filter(wanted);
  return COMMAND_GROUPS.map((name): [string, Command[]] => [
    name,
    listed.filter(({ group }) => group === name),
  ]).filter(([, commands]) => commands.length > 0);
}

// Whole words, so that Enter never runs a command that merely has the same letters.
const byWords = (title: string, search: string): number =>
  Number(
    search
      .toLowerCase()
      .split(' ')
      .every((word) => title.toLowerCase().includes(word)),
  );

export function Palette(): ReactNode {
  const choose = (command: Command): void => {
    close();
    // Once the dialog has given the focus back.
    setTimeout(() => perform(command));
  };
  return (
    <Dialog title="Commands" onClose={close} actions={null}>
      <List label="Command" filter={byWords} loop>
        <List.Input className="input" placeholder="Type a command" />
        <List.List label="Commands">
          <List.Empty>No such command is possible here.</List.Empty>
          {groupsWith((command) => command !== COMMANDS.palette && isPossible(command)).map(
            ([name, commands]) => (
              <List.Group key={name} heading={name}>
                {commands.map((command) => (
                  <List.Item key={command.title} value={command.title} onSelect={() => choose(command)}>
                    {command.title}
                    {command.keys && <kbd>{keyLabel(command.keys)}</kbd>}
                  </List.Item>
                ))}
              </List.Group>
            ),
          )}
        </List.List>
      </List>
    </Dialog>
  );
}

export function Shortcuts(): ReactNode {
  return (
    <Dialog wide title="Keyboard shortcuts" onClose={close}>
      <div className="shortcuts" tabIndex={0}>
        {groupsWith(({ keys }) => keys !== undefined)
          .reverse()
          .map(([name, commands]) => (
            <section key={name}>
              <h3>{name}</h3>
              {commands.map(({ title, keys = '' }) => (
                <p key={title} className="row">
                  <span className="grow">{title}</span>
                  <kbd>{keyLabel(keys)}</kbd>
                </p>
              ))}
            </section>
          ))}
      </div>
    </Dialog>
  );
}
