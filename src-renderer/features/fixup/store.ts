/** The file of a patch that the user is typing in. */
import { create } from 'zustand';
import type { FixupView, MailDetail, OpenedFixup } from '../../../shared/api/review';
import type { Edits } from '../../../shared/choice';
import type { FileView } from '../../../shared/diff';
import type { ProblemView } from '../../../shared/problem';
import { announce } from '../../common/notices';
import { confirm } from '../../common/questions';
import { paced } from '../../platform/pacing';
import { ask, problemOf } from '../../platform/service';
import { isAt, noteDraft, setComment } from '../queue/drafts';
import { useQueue } from '../queue/store';
import { usePlan } from '../review/plan';
import { useReview } from '../review/store';

type Fixups = NonNullable<Edits['fixups']>;

export interface Typing extends OpenedFixup {
  mailId: string;
  path: string;
  /** Where the cursor starts. */
  line: number;
}

export const useFixing = create<{ open?: Typing; problem?: ProblemView }>(() => ({}));

// Each save plans the series anew.
const PAUSE_MILLISECONDS = 250;
const LINK_OR_SUBMODULE = [0o120000, 0o160000];

let unsaved: { file: Typing; text: string; others: Fixups } | undefined;
let pause: number | undefined;

export const canFixUp = ({ kind, binary, newMode, oldMode }: FileView): boolean =>
  kind !== 'delete' && !binary && !LINK_OR_SUBMODULE.includes(newMode ?? oldMode ?? 0);

const othersOf = (mailId: string, path: string): Fixups =>
  (useQueue.getState().drafts[mailId]?.fixups ?? []).filter((fixup) => fixup.path !== path);

const keep = (mailId: string, fixups: Fixups): void =>
  noteDraft(mailId, { fixups: fixups.length > 0 ? fixups : undefined });

const save = paced(async () => {
  const typed = unsaved;
  if (!typed) return;
  const { token, mailId, path } = typed.file;
  try {
    const { diff } = await ask('makeFixup', { token, text: typed.text });
    keep(mailId, [...typed.others, ...(diff === undefined ? [] : [{ path, diff }])]);
    if (unsaved === typed) unsaved = undefined;
    useFixing.setState({ problem: undefined });
  } catch (error) {
    useFixing.setState({ problem: problemOf(error) });
  }
});

export function typeFixup(file: Typing, text: string): void {
  // The others are noted now, since another series may be open by the time that this is saved.
  unsaved = { file, text, others: othersOf(file.mailId, file.path) };
  file.after = text;
  pause ??= window.setTimeout(() => {
    pause = undefined;
    void save();
  }, PAUSE_MILLISECONDS);
}

/** Gives whether all that is typed is in its draft. */
export async function saveFixup(): Promise<boolean> {
  if (unsaved) await save();
  return unsaved === undefined;
}

export async function endFixup(): Promise<void> {
  const { open } = useFixing.getState();
  if ((await saveFixup()) && useFixing.getState().open === open) useFixing.setState({ open: undefined });
}

export async function beginFixup({ id: mailId, files }: MailDetail, index: number): Promise<void> {
  const [file, { cursor }] = [files[index], useReview.getState()];
  if (!file || !canFixUp(file) || !(await saveFixup())) return;
  const { choice } = usePlan.getState();
  if (!choice) return;
  const opened = await ask('openFixup', { choice, mailId, path: file.path });
  const line =
    file.places.find(({ patchLine }) => cursor?.file === index && patchLine === cursor.patchLine)?.after ??
    file.hunks[0]?.line ??
    1;
  if (useQueue.getState().mailId === mailId)
    useFixing.setState({ open: { ...opened, mailId, path: file.path, line } });
}

export async function dropFixup(mailId: string, path: string): Promise<void> {
  const question = {
    title: 'Drop this fix-up?',
    text: `${path} goes back to what the mail says.`,
    action: 'Drop it',
    destructive: true,
  };
  if (await confirm(question)) keep(mailId, othersOf(mailId, path));
}

export function suggestInstead(mailId: string, { path, suggestion }: FixupView): void {
  if (!suggestion) return;
  const { anchor, text } = suggestion;
  const typed = useQueue
    .getState()
    .drafts[mailId]?.comments?.find((comment) => isAt(comment.anchor, anchor))?.text;
  setComment(mailId, anchor, typed ? `${typed.trimEnd()}\n\n${text}` : text);
  keep(mailId, othersOf(mailId, path));
  useReview.setState({ writingAt: { mailId, anchor } });
  announce('The change is now a comment for your reply, and no longer part of the commit.');
}

useQueue.subscribe((now, before) => {
  if (now.mailId !== before.mailId && useFixing.getState().open) void endFixup();
});
