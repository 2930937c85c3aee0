/** The ways out of a stop. */
import type { ApplySettings } from '../../../shared/choice';
import { someOf } from '../../../shared/words';
import { confirm } from '../../common/questions';
import { replacingScreen } from '../../common/waiting';
import { ask } from '../../platform/service';
import { currentStop } from '../repository/store';
import { abort, changeRepository, runEngine, useRun } from '../run/store';
import { saveNow } from './store';

export const resume = (
  action: 'continue' | 'allow-empty' | 'skip' | 'retry',
  settings: ApplySettings,
): Promise<unknown> => runEngine('Applying', () => ask('resume', { action, settings }));

export async function continueRun(settings: ApplySettings): Promise<void> {
  const stop = (await replacingScreen(saveNow)) ? currentStop() : undefined;
  if (!stop || stop.whyNotContinue) return;
  const marked = stop.files.filter(({ markers }) => markers > 0).map(({ path }) => path);
  const question = {
    title: 'Conflict markers are left',
    text: `They are in ${someOf(marked)}, and would become part of the commit.`,
    action: 'Commit them anyway',
    destructive: true,
  };
  if (marked.length === 0 || (await confirm(question))) await resume('continue', settings);
}

async function mayDiscard(title: string, action: string): Promise<boolean> {
  const isSaved = await replacingScreen(saveNow);
  const text = 'What you have resolved or typed leaves your files. A copy is kept, which you can bring back.';
  return (isSaved && !currentStop()?.hasEdits) || confirm({ title, text, action, destructive: true });
}

export async function skipPatch(settings: ApplySettings): Promise<void> {
  if (await mayDiscard('Skip this patch?', 'Discard and skip')) await resume('skip', settings);
}

export async function abortRun(): Promise<void> {
  if (!(await mayDiscard('Abort the whole run?', 'Discard and abort'))) return;
  await abort();
  useRun.setState({ stoppedBy: undefined });
}

export const quitRun = (): Promise<void> => changeRepository('Ending the run', () => ask('quit'));

export const applyFittingHunks = (): Promise<void> =>
  changeRepository('Applying', () => ask('applyFittingHunks'));
