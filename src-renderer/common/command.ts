/** Something that the keyboard, the palette and the menus can do. Each feature declares its own. */
import { attempt } from './notices';
import { isWaiting } from './waiting';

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

const ACT_ON_THE_SCREEN: Command['group'][] = ['Conflicts', 'Applying', 'Deciding', 'Sending'];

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
  if (isWaiting() && ACT_ON_THE_SCREEN.includes(command.group)) return;
  if (isPossible(command)) void attempt(async () => await command.run());
}
