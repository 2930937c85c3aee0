/** Where the mails go, and putting them there. */
import { attempt, dismissProblems } from '../../common/notices';
import { askingToOverwrite, choosePath, confirm } from '../../common/questions';
import { ask, platform } from '../../platform/service';
import { settled } from '../../platform/watching';
import { useRepository } from '../repository/store';
import { patchesIn, previewQuery, usePreview } from './previewing';
import { loadSetup, saveForm, useExport } from './store';

/** Relative to the repository where it is inside it. */
export function exportPath({ typedPath, setup, form, target } = useExport.getState()): string {
  const root = useRepository.getState().repository?.path ?? '';
  const folder = setup?.folder ?? '';
  const isInside = folder.startsWith(root) && /[\\/]/.test(folder.charAt(root.length));
  const ending = target === 'files' ? '' : target === 'bundle' ? '.bundle' : '.mbox';
  return typedPath ?? `${isInside ? folder.slice(root.length + 1) : folder}/v${form?.version || 1}${ending}`;
}

export async function browse(): Promise<void> {
  const { target, setup } = useExport.getState();
  const path = await choosePath(target === 'files' ? 'folder' : 'save', 'Export to', setup?.folder);
  if (path) useExport.setState({ typedPath: path });
}

export function canExport(): boolean {
  const [{ ticked, isWriting }, { preview, problem }] = [useExport.getState(), usePreview.getState()];
  return ticked.length > 0 && patchesIn(preview) > 0 && !problem && !isWriting;
}

/** Waits for the check of the mails as they are now. If it finds a fault, the user is asked, with `action` for a yes. */
export async function passesCheck(action: string): Promise<boolean> {
  await loadSetup.settled();
  await settled(previewQuery);
  await saveForm.settled();
  const { preview, problem } = usePreview.getState();
  const faults = preview?.findings.filter(({ level }) => level === 'error').map(({ text }) => text) ?? [];
  const question = { title: 'The check found a fault', text: faults.join(' '), action, destructive: true };
  return !problem && (faults.length === 0 || confirm(question));
}

export async function writeExport(): Promise<void> {
  useExport.setState({ isWriting: true });
  dismissProblems();
  await attempt(async () => {
    const passes = await passesCheck('Export anyway');
    const { form, ticked: commits, target } = useExport.getState();
    if (!form || !passes) return;

    const path = exportPath();
    const done = await askingToOverwrite((overwrite) =>
      ask('writeExport', { commits, form, target, path, overwrite }),
    );
    if (!done) return;
    if (done.written.clipboard !== undefined) await platform.copy(done.written.clipboard);
    useExport.setState({ result: done.written });
    await loadSetup();
  });
  useExport.setState({ isWriting: false });
}
