import { create } from 'zustand';
import type { ConflictFile, StopFile } from '../../../shared/api/conflict';
import { countMarkers } from '../../../shared/markers';
import type { ProblemView } from '../../../shared/problem';
import { attempt } from '../../common/notices';
import { confirm } from '../../common/questions';
import { isWaiting, replacingScreen } from '../../common/waiting';
import { paced } from '../../platform/pacing';
import { beforeLeaving, save } from '../../platform/saving';
import { ask, problemOf } from '../../platform/service';
import { refreshRepository } from '../repository/queries';
import { useRepository } from '../repository/store';

type Kept = 'result' | 'ours' | 'theirs';

interface ConflictState {
  /** The file that is open, or on its way. */
  key?: string;
  /** As it was when it was read. Typing does not change it; a change outside does. */
  file?: ConflictFile;
  /** How often `file` has been replaced. */
  readings: number;
  problem?: ProblemView;
  /** Why what is typed is not on disk. */
  unsaved?: ProblemView;
  showAncestor: boolean;
  /** Unless the user has chosen, they are shown where the window is tall enough. */
  showsSides?: boolean;
}

export const useConflict = create<ConflictState>(() => ({ showAncestor: false, readings: 0 }));

/** The open file's text, and the version on disk that it rests on. */
let buffer:
  { key: string; text: string; version: string; isSaved: boolean; overOutsideEdit?: boolean } | undefined;

const currentBuffer = (): typeof buffer => buffer;

async function saveBuffer(): Promise<void> {
  const own = buffer;
  if (!own || own.isSaved) return;
  own.isSaved = true;
  try {
    own.version = (await save({ method: 'saveConflictFile', input: own })).version;
    own.overOutsideEdit = false;
    useConflict.setState({ unsaved: undefined });
  } catch (error) {
    own.isSaved = false;
    useConflict.setState({ unsaved: problemOf(error) });
  }
}

/** Saving and reading take turns, so that our own save is never taken for a change outside. */
export const syncFile = paced(async () => {
  if (buffer?.isSaved === false) return saveBuffer();
  const { key, file: shown, readings } = useConflict.getState();
  if (!key) return;
  try {
    const file = await ask('conflictFile', { key });
    // It may have been typed in meanwhile.
    const now = currentBuffer();
    if (useConflict.getState().key !== key || (now && !now.isSaved)) return;
    if (shown && now?.version === file.result?.version && shown.choice === file.choice) return;
    buffer = file.result && { key, ...file.result, isSaved: true };
    useConflict.setState({ file, problem: undefined, readings: readings + 1 });
  } catch (error) {
    if (useConflict.getState().key === key) useConflict.setState({ problem: problemOf(error) });
  }
});

beforeLeaving(saveBuffer);

const PAUSE_MILLISECONDS = 300;
let pause: number | undefined;

export function typeText(text: string): void {
  if (!buffer) return;
  Object.assign(buffer, { text, isSaved: false });
  clearTimeout(pause);
  pause = setTimeout(() => void refreshRepository(), PAUSE_MILLISECONDS);
  void syncFile();
}

export const currentText = (): string | undefined => buffer?.text;

/** Whether all that is typed is on disk. */
export async function saveNow(): Promise<boolean> {
  await syncFile();
  await refreshRepository();
  return buffer?.isSaved !== false;
}

/** After a change outside has met an edit here. */
export async function settleClash(keep: 'mine' | 'disk'): Promise<void> {
  if (!buffer) return;
  const onDisk = keep === 'mine' ? (await ask('conflictFile', { key: buffer.key })).result : undefined;
  if (onDisk) Object.assign(buffer, { version: onDisk.version, overOutsideEdit: true });
  else buffer = undefined;
  useConflict.setState({ unsaved: undefined });
  await syncFile();
}

function show(key: string | undefined): Promise<void> {
  buffer = undefined;
  useConflict.setState({ key, file: undefined, problem: undefined, unsaved: undefined });
  return syncFile();
}

export async function openFile(key: string): Promise<void> {
  if (key !== useConflict.getState().key) await replacingScreen(async () => (await saveNow()) && show(key));
}

const needsWork = ({ state }: StopFile): boolean => state === 'conflict' || state === 'edited';

export function followStop(): void {
  useRepository.subscribe(({ repository }, { repository: before }) => {
    const files = repository?.stop?.files ?? [];
    const { key } = useConflict.getState();
    const isSameStop = repository?.path === before?.path && repository?.stop?.mailId === before?.stop?.mailId;
    // A file that is resolved as the branch has it is no longer staged, but stays open.
    if (isSameStop && key) return void syncFile();
    const first = files.find(needsWork) ?? files.find(({ state }) => state === 'resolved') ?? files[0];
    if (key || first) void show(first?.key);
  });
}

export async function resolveFile(keep: Kept): Promise<void> {
  const { key } = useConflict.getState();
  if (key && !isWaiting()) await replacingScreen(() => resolveAndGoOn(key, keep));
}

async function resolveAndGoOn(key: string, keep: Kept): Promise<void> {
  if (!(await saveNow())) return;
  const question = {
    title: 'This file still has conflict markers',
    text: 'They would become part of the commit.',
    action: 'Mark it anyway',
    destructive: true,
  };
  if (keep === 'result' && countMarkers(buffer?.text ?? '') > 0 && !(await confirm(question))) return;
  await attempt(() => ask('resolveFile', { key, keep }));
  await refreshRepository();
  const next = useRepository.getState().repository?.stop?.files.find(needsWork);
  if (next) await openFile(next.key);
}
