import { type Command, isPossible, perform } from '../common/command';
import { checksCommands } from '../features/checks/commands';
import { conflictCommands } from '../features/conflict/commands';
import { exportCommands } from '../features/export/commands';
import { outboxCommands } from '../features/outbox/commands';
import { pastCommands } from '../features/past/commands';
import { pullCommands } from '../features/pull/commands';
import { queueCommands } from '../features/queue/commands';
import { reviewCommands } from '../features/review/commands';
import { runCommands } from '../features/run/commands';
import { settingsCommands } from '../features/settings/commands';
import { sourcesCommands } from '../features/sources/commands';
import { keyLabel } from '../ui/format';
import type { MenuItem } from '../ui/Menu';
import { windowCommands } from './window-commands';

type IdOf<Commands> = Commands extends unknown ? keyof Commands : never;

/** A name that two features use would hide one's command without a sign. */
function gathered<Commands extends Record<string, Command>>(
  features: Commands[],
): Record<IdOf<Commands>, Command> {
  const entries = features.flatMap((commands) => Object.entries(commands));
  const repeated = entries.find(([id], index) => entries.findIndex(([other]) => other === id) !== index);
  if (repeated) throw new Error(`two commands are named ${repeated[0]}`);
  return Object.fromEntries(entries) as Record<IdOf<Commands>, Command>;
}

const FEATURES = [
  pullCommands,
  reviewCommands,
  pastCommands,
  checksCommands,
  queueCommands,
  sourcesCommands,
  runCommands,
  conflictCommands,
  exportCommands,
  outboxCommands,
  windowCommands,
  settingsCommands,
] as const;

/** Of the possible commands with the same keys, the first runs. A group lists its commands in this order too. */
export const COMMANDS = gathered<(typeof FEATURES)[number]>([...FEATURES]);
type CommandId = keyof typeof COMMANDS;

/** A menu of the commands that are possible when it opens. */
export const menuOf =
  (...groups: CommandId[][]) =>
  (): MenuItem[][] =>
    groups.map((ids) =>
      ids
        .map((id) => COMMANDS[id])
        .filter(isPossible)
        .map((command) => ({
          label: command.title,
          detail: command.keys && keyLabel(command.keys),
          run: () => perform(command),
        })),
    );
