import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Launch } from '../../shared/api';
import { type Command, type Option, UsageError, option, parseArguments, withoutDashes } from './arguments';

/** `[--repo <folder>] [<file>...]`. Without `--repo`, the repository that the command is run in, if there is one. */
export function parseLaunchArguments(args: string[], usage: string, moreOptions: Option[] = []): Launch {
  // `npm start` runs in the project's folder, which is not the repository that the user means.
  const startedIn = process.env.PATCHDESK_STARTED_IN;
  const from = startedIn ?? process.cwd();
  const launch: Launch = { repository: startedIn ? undefined : from, implied: true, files: [] };
  const command: Command = {
    usage: [usage],
    options: [
      option('--repo <folder>', 'the repository to open', (folder) =>
        Object.assign(launch, { repository: resolve(from, folder), implied: false }),
      ),
      ...moreOptions,
    ],
  };
  launch.files = withoutDashes(parseArguments(args, command)).map((word) => {
    if (!existsSync(resolve(from, word)))
      throw new UsageError(`'${word}' is neither a command nor a file`, command);
    return resolve(from, word);
  });
  return launch;
}
