import { create } from 'zustand';
import type { ExportPreview, ExportResult, ExportSetup } from '../../../shared/export';
import type { ExportForm, ExportTarget } from '../../../shared/export-form';
import type { ProblemView } from '../../../shared/problem';
import { paced } from '../../platform/pacing';
import { ask, platform, problemOf } from '../../platform/service';
import { attempt, dismissProblems, report } from '../../ui/notices';
import { askingToOverwrite, choosePath, confirm } from '../../ui/questions';
import { useRepository } from '../repository/store';

interface ExportState {
  /** The repository, branch and commit that `setup` is for. */
  setupKey?: string;
  setup?: ExportSetup;
  form?: ExportForm;
  ticked: string[];
  preview?: ExportPreview;
  /** Why there is no setup, or no preview. */
  problem?: ProblemView;
  isStale: boolean;
  /** A mail of the preview, or a commit's diff. */
  shown: { mail: number } | { commit: string };
  target: ExportTarget;
  /** Absent until the user chooses one. */
  typedPath?: string;
  isWriting: boolean;
  result?: ExportResult;
}

export const useExport = create<ExportState>(() => ({
  ticked: [],
  isStale: false,
  shown: { mail: 0 },
  target: 'files',
  isWriting: false,
}));

const loadPreview = paced(async () => {
  const { form, ticked } = useExport.getState();
  const answer =
    form && ticked.length > 0
      ? await ask('previewExport', { commits: ticked, form }).then(
          (preview) => ({ preview, problem: undefined }),
          (error: unknown) => ({ problem: problemOf(error) }),
        )
      : { preview: undefined, problem: undefined };
  const now = useExport.getState();
  if (now.form === form && now.ticked === ticked) useExport.setState({ ...answer, isStale: false });
});

const sendForm = async (): Promise<void> => {
  const { form, setup } = useExport.getState();
  // A memory that cannot be read was reported when the tab opened.
  if (form && !setup?.problem) await attempt(() => ask('saveExportDraft', form));
};
const saveForm = paced(sendForm);

function change(state: Partial<ExportState>): void {
  useExport.setState({ ...state, isStale: true });
  void loadPreview();
}

export function changeForm(fields: Partial<ExportForm>): void {
  const { form } = useExport.getState();
  change({ form: form && { ...form, ...fields } });
  void saveForm();
}

export function setTicked(ids: string[], wanted: boolean): void {
  const changing = new Set(ids);
  change({
    ticked: [...useExport.getState().ticked.filter((id) => !changing.has(id)), ...(wanted ? ids : [])],
  });
}

/** Reads the branch's memory again when the branch has moved, or after an export. */
export async function prepareExport(again = false): Promise<void> {
  const { repository } = useRepository.getState();
  const setupKey = JSON.stringify([repository?.path, repository?.branch, repository?.head]);
  if (!repository || (setupKey === useExport.getState().setupKey && !again)) return;
  useExport.setState({ setupKey });
  await saveForm.settled();
  try {
    const setup = await ask('exportSetup');
    if (setup.problem) report(setup.problem);
    const ticked = again ? useExport.getState().ticked : setup.ticked;
    change({ setup, form: setup.form, ticked, preview: undefined, shown: { mail: 0 }, typedPath: undefined });
  } catch (error) {
    useExport.setState({ setup: undefined, form: undefined, preview: undefined, problem: problemOf(error) });
  }
}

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

export const patchesIn = (preview: ExportPreview | undefined): number =>
  preview?.mails.filter(({ subject }) => subject !== undefined).length ?? 0;

export const canExport = ({ preview, problem, isWriting, ticked } = useExport.getState()): boolean =>
  ticked.length > 0 && patchesIn(preview) > 0 && !problem && !isWriting;

export async function writeExport(): Promise<void> {
  useExport.setState({ isWriting: true });
  dismissProblems();
  await attempt(async () => {
    await Promise.all([loadPreview.settled(), saveForm.settled()]);
    const { form, ticked: commits, target, preview, problem } = useExport.getState();
    const faults = preview?.findings.filter(({ level }) => level === 'error').map(({ text }) => text) ?? [];
    const question = {
      title: 'The check found a fault',
      text: faults.join(' '),
      action: 'Export anyway',
      destructive: true,
    };
    if (!form || problem || (faults.length > 0 && !(await confirm(question)))) return;

    const path = exportPath();
    const done = await askingToOverwrite((overwrite) =>
      ask('writeExport', { commits, form, target, path, overwrite }),
    );
    if (!done) return;
    if (done.written.clipboard !== undefined) await platform.copy(done.written.clipboard);
    useExport.setState({ result: done.written });
    await prepareExport(true);
  });
  useExport.setState({ isWriting: false });
}
