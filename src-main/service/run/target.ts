/** Changing to the branch that a series is to be applied on. */
import type { ApplySettings, Choice } from '../../../shared/choice';
import { switchBranch } from '../../engine/git/branches';
import { configuredSettings } from '../settings/apply-settings';
import type { Workspace } from '../workspace';

/** The branch may have a config of its own (`includeIf.onbranch`). The settings that the user left alone follow it. */
export async function switchToTarget<Chosen extends Pick<Choice, 'settings' | 'target'>>(
  workspace: Workspace,
  choice: Chosen,
): Promise<Chosen> {
  if (!choice.target) return choice;
  const left = workspace.requireRepository();
  await switchBranch(left, choice.target.branch, choice.target.createAt);
  await workspace.reopen();
  const [before, after] = [configuredSettings(left), configuredSettings(workspace.requireRepository())];
  const untouched = (Object.keys(after) as (keyof ApplySettings)[]).filter(
    (key) => choice.settings[key] === before[key],
  );
  return {
    ...choice,
    settings: { ...choice.settings, ...Object.fromEntries(untouched.map((key) => [key, after[key]])) },
  };
}
