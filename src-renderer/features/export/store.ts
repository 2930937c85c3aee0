import { create } from 'zustand';
import type {
  ExportForm,
  ExportPreview,
  ExportResult,
  ExportSetup,
  ExportTarget,
} from '../../../shared/api/export';
import type { RepositoryView } from '../../../shared/api/repository';
import type { ProblemView } from '../../../shared/problem';
import { attempt, dismissProblems, report } from '../../common/notices';
import { askingToOverwrite, choosePath, confirm } from '../../common/questions';
import { paced } from '../../platform/pacing';
import { beforeLeaving, save } from '../../platform/saving';
import { ask, platform, problemOf } from '../../platform/service';
import { useRepository } from '../repository/store';

type Checkout = Partial<Pick<RepositoryView, 'path' | 'branch' | 'head'>>;

interface ExportState {
  setupFor?: Checkout;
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

let isFormSent = true;

const sendForm = async (): Promise<void> => {
  if (isFormSent) return;
  isFormSent = true;
  const { form, setup } = useExport.getState();
  // A memory that cannot be read was reported when the tab opened.
  if (form && !setup?.problem) await attempt(() => save({ method: 'saveExportDraft', input: form }));
};
const saveForm = paced(sendForm);
beforeLeaving(sendForm);

function change(state: Partial<ExportState>): void {
  useExport.setState({ ...state, isStale: true });
  void loadPreview();
}

export function changeForm(fields: Partial<ExportForm>): void {
  const { form } = useExport.getState();
  change({ form: form && { ...form, ...fields } });
  isFormSent = false;
  void saveForm();
}

export function setTicked(ids: string[], wanted: boolean): void {
  const changing = new Set(ids);
  change({
    ticked: [...useExport.getState().ticked.filter((id) => !changing.has(id)), ...(wanted ? ids : [])],
  });
}

const loadSetup = paced(async () => {
  const { path, branch, head } = useRepository.getState().repository ?? {};
  await saveForm.settled();
  try {
    const setup = await ask('exportSetup');
    if (setup.problem) report(setup.problem);
    const { setupFor, ticked, preview, shown } = useExport.getState();
    const isSameBranch = setupFor?.path === path && setupFor?.branch === branch;
    // The history can be clicked before the first setup is there.
    const isSameHistory = !setupFor || (isSameBranch && setupFor.head === head);
    change({
      setup,
      setupFor: { path, branch, head },
      form: setup.form,
      ticked: isSameHistory && ticked.length > 0 ? ticked : setup.ticked,
      preview: isSameBranch ? preview : undefined,
      shown: isSameHistory ? shown : { mail: 0 },
      typedPath: undefined,
    });
  } catch (error) {
    useExport.setState({ setup: undefined, form: undefined, preview: undefined, problem: problemOf(error) });
  }
});

/** Reads the branch's memory again if the branch has moved. */
export function followBranch(now: Checkout): void {
  if (JSON.stringify(now) !== JSON.stringify(useExport.getState().setupFor)) void loadSetup();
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
    for (const work of [loadSetup, loadPreview, saveForm]) await work.settled();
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
    await loadSetup();
  });
  useExport.setState({ isWriting: false });
}
