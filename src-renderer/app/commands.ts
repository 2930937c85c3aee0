/** Everything that the keyboard, the palette and the menus can do. */
import { attempt } from '../common/notices';
import { abortRun, continueRun, currentStop, quitRun, skipPatch } from '../features/conflict/actions';
import { stepConflict, take, useMerge } from '../features/conflict/merging';
import { resolveFile, useConflict } from '../features/conflict/store';
import { stepCommit, toggleCommit } from '../features/export/history';
import { canExport, writeExport } from '../features/export/store';
import { changeDraft, movePatch } from '../features/queue/drafts';
import { pickMail, pickMailFolder, pickRepository, trySample } from '../features/queue/opening';
import {
  removeSeries,
  selectedPatch,
  selectedRow,
  stepMail,
  stepSeries,
  toggleArchived,
  useQueue,
} from '../features/queue/store';
import { chooseNewBranch, targetName, useRepository } from '../features/repository/store';
import { apply, applyNext, canApply, hasApplied } from '../features/review/applying';
import { commentAtCursor, stepFile, stepHunk, togglePartAtCursor } from '../features/review/moving';
import { closeOverview, compareVersions, showCombined, versionToCompare } from '../features/review/overview';
import { currentSettings, openDialog, tickAll, toggleTaken, useReview } from '../features/review/store';
import { undo, useRun } from '../features/run/store';
import { prefer, usePreferences } from '../features/settings/preferences';
import { keyLabel } from '../ui/format';
import type { MenuItem } from '../ui/Menu';
import { useApp } from './store';

export interface Command {
  title: string;
  /** Such as "j", "Mod+K" or "Alt+↓". */
  keys?: string;
  when?: () => boolean;
  run: () => unknown;
}

const inReview = (): boolean => useApp.getState().tab === 'review';
const inExport = (): boolean => !inReview() && useRepository.getState().repository !== undefined;
const isIdle = (): boolean => useRun.getState().doing === undefined;
const hasSeries = (): boolean => inReview() && useQueue.getState().series !== undefined;
const isStopped = (): boolean => inReview() && isIdle() && currentStop() !== undefined;
const atStop = (): boolean => isStopped() && currentStop()?.mailId === useQueue.getState().mailId;
const showsMail = (): boolean => inReview() && !atStop() && !useReview.getState().overview;
const onMail = (): boolean => showsMail() && selectedRow(useQueue.getState()) !== undefined;
const onPatch = (): boolean => showsMail() && selectedPatch(useQueue.getState()) !== undefined;
const mayArrange = (): boolean => onPatch() && !currentStop();
const mayApply = (): boolean => inReview() && canApply();
const inConflict = (): boolean => atStop() && useMerge.getState().region !== undefined;
const mailId = (): string => useQueue.getState().mailId ?? '';

function applyOnNewBranch(): Promise<void> | undefined {
  const { repository, target } = useRepository.getState();
  const commit = target?.createAt ?? repository?.head;
  const name = target?.createAt
    ? `the same commit as ${targetName(useRepository.getState())}`
    : (repository?.branch ?? 'HEAD');
  return commit ? chooseNewBranch({ commit, name }, useQueue.getState().version?.title ?? '') : undefined;
}

const GENERAL = {
  'open-mail': { title: 'Open mail…', keys: 'Mod+O', run: pickMail },
  'open-folder': { title: 'Open a folder of mail…', run: pickMailFolder },
  'open-repository': { title: 'Open repository…', keys: 'Mod+Shift+O', when: isIdle, run: pickRepository },
  sample: { title: 'Try a sample', when: isIdle, run: trySample },
  'show-review': { title: 'Go to Review', keys: 'Mod+1', run: () => useApp.setState({ tab: 'review' }) },
  'show-export': { title: 'Go to Export', keys: 'Mod+2', run: () => useApp.setState({ tab: 'export' }) },
  palette: { title: 'Commands', keys: 'Mod+K', run: () => useApp.setState({ overlay: 'palette' }) },
  shortcuts: { title: 'Keyboard shortcuts', keys: '?', run: () => useApp.setState({ overlay: 'shortcuts' }) },
  layout: {
    title: 'Side by side or inline',
    keys: 's',
    run: () => prefer({ sideBySide: !usePreferences.getState().sideBySide }),
  },
} satisfies Record<string, Command>;

const MOVING = {
  'next-patch': { title: 'Next patch', keys: 'j', when: hasSeries, run: () => stepMail(1) },
  'previous-patch': { title: 'Previous patch', keys: 'k', when: hasSeries, run: () => stepMail(-1) },
  'next-file': { title: 'Next file', keys: 'n', when: onPatch, run: () => stepFile(1) },
  'previous-file': { title: 'Previous file', keys: 'p', when: onPatch, run: () => stepFile(-1) },
  'next-hunk': { title: 'Next hunk', keys: ']', when: onPatch, run: () => stepHunk(1) },
  'previous-hunk': { title: 'Previous hunk', keys: '[', when: onPatch, run: () => stepHunk(-1) },
  'next-series': { title: 'Next series', keys: 'J', when: inReview, run: () => stepSeries(1) },
  'previous-series': { title: 'Previous series', keys: 'K', when: inReview, run: () => stepSeries(-1) },
  find: { title: 'Find in the series…', keys: 'Mod+Shift+F', when: hasSeries, run: () => openDialog('find') },
  combined: {
    title: 'See the series as one diff',
    keys: 'd',
    when: () => hasSeries() && !!useRepository.getState().repository,
    run: showCombined,
  },
  compare: {
    title: 'Compare versions',
    keys: 'v',
    when: () => hasSeries() && !!versionToCompare(),
    run: compareVersions,
  },
  back: {
    title: 'Back to the patch',
    keys: 'Escape',
    when: () => inReview() && !!useReview.getState().overview,
    run: closeOverview,
  },
} satisfies Record<string, Command>;

const DECIDING = {
  tick: {
    title: 'Tick or untick the patch',
    keys: 'Space',
    when: mayArrange,
    run: () => toggleTaken(mailId()),
  },
  'tick-part': {
    title: 'Tick or untick the hunk or file',
    keys: 'x',
    when: mayArrange,
    run: togglePartAtCursor,
  },
  'tick-all': { title: 'Tick all', when: () => hasSeries() && !currentStop(), run: () => tickAll(true) },
  'untick-all': { title: 'Untick all', when: () => hasSeries() && !currentStop(), run: () => tickAll(false) },
  'move-up': {
    title: 'Move the patch up',
    keys: 'Alt+↑',
    when: mayArrange,
    run: () => movePatch(mailId(), -1),
  },
  'move-down': {
    title: 'Move the patch down',
    keys: 'Alt+↓',
    when: mayArrange,
    run: () => movePatch(mailId(), 1),
  },
  reviewed: {
    title: 'Mark as reviewed',
    keys: 'm',
    when: onPatch,
    run: () => changeDraft(mailId(), ({ reviewed }) => ({ reviewed: !reviewed })),
  },
  'own-trailer': {
    title: 'Add or remove my Reviewed-by',
    keys: 't',
    when: onPatch,
    run: () =>
      changeDraft(mailId(), ({ ownTrailer }) => ({ ownTrailer: ownTrailer ? undefined : 'Reviewed-by' })),
  },
  edit: { title: 'Edit the author and message…', keys: 'e', when: onPatch, run: () => openDialog('edit') },
  comment: { title: 'Comment on the line', keys: 'c', when: onMail, run: commentAtCursor },
  reply: { title: 'Reply…', keys: 'r', when: onMail, run: () => openDialog('reply') },
  raw: {
    title: 'Show the raw mail',
    when: () => inReview() && mailId() !== '',
    run: () => openDialog('raw'),
  },
  archive: {
    title: 'Archive the series',
    when: () => hasSeries() && !useQueue.getState().series?.archived,
    run: toggleArchived,
  },
  unarchive: {
    title: 'Take the series out of the archive',
    when: () => hasSeries() && !!useQueue.getState().series?.archived,
    run: toggleArchived,
  },
  remove: { title: 'Remove the series…', when: () => hasSeries() && !currentStop(), run: removeSeries },
} satisfies Record<string, Command>;

const APPLYING = {
  apply: { title: 'Apply the ticked patches', keys: 'Mod+Enter', when: mayApply, run: () => apply() },
  'apply-up-to': {
    title: 'Apply up to the selected patch',
    when: () => mayApply() && onPatch(),
    run: () => apply({ upTo: mailId() }),
  },
  'apply-next': { title: 'Apply the next patch only', keys: 'Mod+.', when: mayApply, run: applyNext },
  'apply-uncommitted': {
    title: 'Apply to the work tree, without committing',
    when: mayApply,
    run: () => apply({ commit: false }),
  },
  'new-branch': {
    title: 'Apply on a new branch…',
    when: () => inReview() && !currentStop() && !!useRepository.getState().repository?.head,
    run: applyOnNewBranch,
  },
  options: { title: 'Options for applying…', when: hasSeries, run: () => openDialog('options') },
  thanks: {
    title: 'Thank the author…',
    when: () => hasSeries() && hasApplied(),
    run: () => openDialog('thanks'),
  },
  undo: {
    title: 'Undo the last apply',
    when: () => isIdle() && !!useRepository.getState().repository?.undo,
    run: undo,
  },
} satisfies Record<string, Command>;

const CONFLICTS = {
  'next-conflict': { title: 'Next conflict', keys: 'F8', when: inConflict, run: () => stepConflict(1) },
  'previous-conflict': {
    title: 'Previous conflict',
    keys: 'Shift+F8',
    when: inConflict,
    run: () => stepConflict(-1),
  },
  'take-ours': { title: "Take the branch's side", keys: 'Alt+1', when: inConflict, run: () => take('ours') },
  'take-theirs': {
    title: "Take the patch's side",
    keys: 'Alt+2',
    when: inConflict,
    run: () => take('theirs'),
  },
  'take-both': { title: 'Take both sides', keys: 'Alt+3', when: inConflict, run: () => take('both') },
  resolve: {
    title: 'Mark the file as resolved',
    keys: 'Mod+S',
    when: () => atStop() && !!useConflict.getState().file?.result,
    run: () => resolveFile('result'),
  },
  continue: {
    title: 'Continue',
    keys: 'Mod+Enter',
    when: isStopped,
    run: () => continueRun(currentSettings()),
  },
  skip: { title: 'Skip this patch', when: isStopped, run: () => skipPatch(currentSettings()) },
  abort: { title: 'Abort the run', when: isStopped, run: abortRun },
  quit: { title: 'End the run, and leave everything as it is', when: isStopped, run: quitRun },
} satisfies Record<string, Command>;

const EXPORTING = {
  'next-commit': { title: 'Next commit', keys: 'j', when: inExport, run: () => stepCommit(1) },
  'previous-commit': { title: 'Previous commit', keys: 'k', when: inExport, run: () => stepCommit(-1) },
  'tick-commit': {
    title: 'Tick or untick the commit',
    keys: 'Space',
    when: inExport,
    run: () => toggleCommit(),
  },
  export: {
    title: 'Export the ticked commits',
    keys: 'Mod+Enter',
    when: () => inExport() && canExport(),
    run: writeExport,
  },
} satisfies Record<string, Command>;

export const COMMAND_GROUPS: Record<string, Record<string, Command>> = {
  Conflicts: CONFLICTS,
  Applying: APPLYING,
  Deciding: DECIDING,
  Moving: MOVING,
  Exporting: EXPORTING,
  General: GENERAL,
};

export const COMMANDS = { ...GENERAL, ...MOVING, ...DECIDING, ...APPLYING, ...CONFLICTS, ...EXPORTING };
export type CommandId = keyof typeof COMMANDS;

export const isPossible = (command: Command): boolean => command.when?.() ?? true;

export function perform(command: Command): void {
  if (isPossible(command)) void attempt(async () => await command.run());
}

/** A menu of the commands that are possible when it opens. */
export const menuOf =
  (...groups: CommandId[][]) =>
  (): MenuItem[][] =>
    groups.map((ids) =>
      ids
        .map((id): Command => COMMANDS[id])
        .filter(isPossible)
        .map((command) => ({
          label: command.title,
          detail: command.keys && keyLabel(command.keys),
          run: () => perform(command),
        })),
    );
