/** Something that the keyboard, the palette and the menus can do. Each feature declares its own. */
import { attempt } from './notices';

/** In the palette's order. */
export const COMMAND_GROUPS = [
  'The queue',
  'Conflicts',
  'Applying',
  'Deciding',
  'Moving',
  'Exporting',
  'Sending',
  'General',
] as const;

export interface Command {
  group: (typeof COMMAND_GROUPS)[number];
  title: string;
  /** Such as "j", "Mod+K" or "Alt+↓". */
  keys?: string;
  when?: () => boolean;
  run: () => unknown;
}

export function inGroup<Id extends string>(
  group: Command['group'],
  commands: Record<Id, Omit<Command, 'group'>>,
): Record<Id, Command> {
  const entries = Object.entries<Omit<Command, 'group'>>(commands).map(([id, command]) => [
    id,
    { ...command, group },
  ]);
  return Object.fromEntries(entries) as Record<Id, Command>;
}

export const isPossible = (command: Command): boolean => command.when?.() ?? true;

export function perform(command: Command): void {
  if (isPossible(command)) void attempt(async () => await command.run());
}
