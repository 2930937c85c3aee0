import { create } from 'zustand';
import type { ExportForm, ExportResult, ExportSetup, ExportTarget } from '../../../shared/api/export';
import type { RepositoryView } from '../../../shared/api/repository';
import type { ProblemView } from '../../../shared/problem';
import { attempt, report } from '../../common/notices';
import { paced } from '../../platform/pacing';
import { queryClient } from '../../platform/queries';
import { beforeLeaving, save } from '../../platform/saving';
import { ask, problemOf } from '../../platform/service';
import { useRepository } from '../repository/store';

type Checkout = Partial<Pick<RepositoryView, 'path' | 'branch' | 'head'>>;

interface ExportState {
  setupFor?: Checkout;
  setup?: ExportSetup;
  form?: ExportForm;
  ticked: string[];
  /** Why there is no setup. */
  setupProblem?: ProblemView;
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
  shown: { mail: 0 },
  target: 'files',
  isWriting: false,
}));

let isFormSent = true;

const sendForm = async (): Promise<void> => {
  if (isFormSent) return;
  isFormSent = true;
  const { form, setup } = useExport.getState();
  // A memory that cannot be read was reported when the tab opened.
  if (form && !setup?.problem) await attempt(() => save({ method: 'saveExportDraft', input: form }));
};
export const saveForm = paced(sendForm);
beforeLeaving(sendForm);

export function changeForm(fields: Partial<ExportForm>): void {
  const { form } = useExport.getState();
  useExport.setState({ form: form && { ...form, ...fields } });
  isFormSent = false;
  void saveForm();
}

export function setTicked(ids: string[], wanted: boolean): void {
  const changing = new Set(ids);
  useExport.setState({
    ticked: [...useExport.getState().ticked.filter((id) => !changing.has(id)), ...(wanted ? ids : [])],
  });
}

export const loadSetup = paced(async () => {
  const { path, branch, head } = useRepository.getState().repository ?? {};
  await saveForm.settled();
  try {
    const setup = await ask('exportSetup');
    if (setup.problem) report(setup.problem);
    const { setupFor, ticked, shown } = useExport.getState();
    const isSameBranch = setupFor?.path === path && setupFor?.branch === branch;
    // The history can be clicked before the first setup is there.
    const isSameHistory = !setupFor || (isSameBranch && setupFor.head === head);
    useExport.setState({
      setup,
      setupFor: { path, branch, head },
      form: setup.form,
      ticked: isSameHistory && ticked.length > 0 ? ticked : setup.ticked,
      setupProblem: undefined,
      shown: isSameHistory ? shown : { mail: 0 },
      typedPath: undefined,
    });
    // The range-diff rests on what the branch has been exported as.
    void queryClient.invalidateQueries({ queryKey: ['previewExport'] });
  } catch (error) {
    useExport.setState({ setup: undefined, form: undefined, setupProblem: problemOf(error) });
  }
});

/** Reads the branch's memory again if the branch has moved. */
export function followBranch(now: Checkout): void {
  if (JSON.stringify(now) !== JSON.stringify(useExport.getState().setupFor)) void loadSetup();
}
