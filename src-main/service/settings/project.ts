/** What the Settings screen keeps in the repository's git config. */
import { join } from 'node:path';
import type { ProjectChange, ProjectSettings } from '../../../shared/api/settings';
import { buildSettings, checkCommands } from '../../engine/checks/settings';
import { statIfPresent } from '../../engine/files';
import { localValues, writeConfig } from '../../engine/git/config';
import type { Repository } from '../../engine/git/repository';
import { SENDER_SECTION, rememberedAuthors } from '../../engine/review/senders';

const CHECKPATCH = 'scripts/checkpatch.pl';

export async function projectSettings({ git, config, root }: Repository): Promise<ProjectSettings> {
  const [checks, all] = [await localValues(git, 'patchdesk.check'), checkCommands(config)];
  const lacksCheckpatch =
    statIfPresent(join(root, CHECKPATCH)) && !all.some((each) => each.includes('checkpatch'));
  return {
    link: config.string('patchdesk.link') ?? '',
    authors: rememberedAuthors(config),
    checks,
    otherChecks: all.filter((command) => !checks.includes(command)),
    suggestedCheck: lacksCheckpatch ? `./${CHECKPATCH} --no-tree -` : undefined,
    buildCommand: buildSettings(config).command,
  };
}

export async function saveProjectSettings({ git }: Repository, change: ProjectChange): Promise<void> {
  const { link, checks, buildCommand, forgottenSender } = change;
  const commands = checks?.map((command) => command.trim()).filter(Boolean);
  // An empty value is written too, since it must outweigh the user's global one.
  if (link !== undefined) await writeConfig(git, 'local', 'patchdesk.link', [link.trim()]);
  if (buildCommand !== undefined) await writeConfig(git, 'local', 'patchdesk.build', [buildCommand.trim()]);
  if (commands) await writeConfig(git, 'local', 'patchdesk.check', commands);
  if (forgottenSender) await writeConfig(git, 'local', `${SENDER_SECTION}.${forgottenSender}.author`, []);
}
