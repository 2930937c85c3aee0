import { inGroup } from '../../common/command';
import { isShown } from '../../common/tabs';
import { atStop } from '../conflict/commands';
import { beginFixup, canFixUp } from '../fixup/store';
import { hasMails, hasSeries } from '../queue/commands';
import { changeDraft, movePatch } from '../queue/drafts';
import { selectedPatch, selectedRow, stepMail, useQueue } from '../queue/store';
import { chooseNewBranch, currentStop, targetName, useRepository } from '../repository/store';
import { apply, applyNext, canApply } from './applying';
import { editCommit, setOwnTrailer } from './deciding';
import { withShownMail } from './detail';
import { commentAtCursor, stepFile, stepHunk, togglePartAtCursor } from './moving';
import { closeOverview, compareVersions, showOverview, versionToCompare } from './overview';
import { runStates } from './plan';
import { openDialog, useReview } from './store';
import { tickAll, toggleTaken } from './ticks';

const showsMail = (): boolean =>
  isShown('review') && !atStop() && [undefined, 'stopped-mail'].includes(useReview.getState().overview?.kind);
const onMail = (): boolean => showsMail() && selectedRow(useQueue.getState()) !== undefined;
const onPatch = (): boolean => showsMail() && selectedPatch(useQueue.getState()) !== undefined;
const mayArrange = (): boolean => onPatch() && !currentStop();
const mayApply = (): boolean => isShown('review') && canApply();
const mailId = (): string => useQueue.getState().mailId ?? '';

function applyOnNewBranch(): Promise<void> | undefined {
  const { repository, target } = useRepository.getState();
  const commit = target?.createAt ?? repository?.head;
  const name = target?.createAt
    ? `the same commit as ${targetName(useRepository.getState())}`
    : (repository?.branch ?? 'HEAD');
  return commit ? chooseNewBranch({ commit, name }, useQueue.getState().version?.title ?? '') : undefined;
}

export const reviewCommands = {
  ...inGroup('Moving', {
    'next-patch': { title: 'Next patch', keys: 'j', when: hasMails, run: () => stepMail(1) },
    'previous-patch': { title: 'Previous patch', keys: 'k', when: hasMails, run: () => stepMail(-1) },
    'next-file': {
      title: 'Next file',
      keys: 'n',
      when: onPatch,
      run: () => withShownMail(() => stepFile(1)),
    },
    'previous-file': {
      title: 'Previous file',
      keys: 'p',
      when: onPatch,
      run: () => withShownMail(() => stepFile(-1)),
    },
    'next-hunk': {
      title: 'Next hunk',
      keys: ']',
      when: onPatch,
      run: () => withShownMail(() => stepHunk(1)),
    },
    'previous-hunk': {
      title: 'Previous hunk',
      keys: '[',
      when: onPatch,
      run: () => withShownMail(() => stepHunk(-1)),
    },
    files: { title: 'Go to a file…', keys: 'Mod+P', when: onPatch, run: () => openDialog('files') },
    find: {
      title: 'Find in the series…',
      keys: 'Mod+Shift+F',
      when: hasSeries,
      run: () => openDialog('find'),
    },
    combined: {
      title: 'See the series as one diff',
      keys: 'd',
      when: () => hasSeries() && !!useRepository.getState().repository,
      run: () => showOverview('combined'),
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
      when: () => isShown('review') && !!useReview.getState().overview,
      run: closeOverview,
    },
  }),
  ...inGroup('Deciding', {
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
      run: () => withShownMail(togglePartAtCursor),
    },
    'tick-all': { title: 'Tick all', when: () => hasSeries() && !currentStop(), run: () => tickAll(true) },
    'untick-all': {
      title: 'Untick all',
      when: () => hasSeries() && !currentStop(),
      run: () => tickAll(false),
    },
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
        setOwnTrailer(
          [mailId()],
          useQueue.getState().drafts[mailId()]?.ownTrailer ? undefined : 'Reviewed-by',
        ),
    },
    edit: { title: 'Edit the author and message…', keys: 'e', when: onPatch, run: editCommit },
    'fix-up': {
      title: 'Fix up the file at the cursor',
      keys: 'f',
      when: () =>
        mayArrange() && !!useRepository.getState().repository && runStates()[mailId()]?.kind !== 'applied',
      run: () =>
        withShownMail((mail) =>
          beginFixup(mail, useReview.getState().cursor?.file ?? mail.files.findIndex(canFixUp)),
        ),
    },
    comment: {
      title: 'Comment on the line',
      keys: 'c',
      when: onMail,
      run: () => withShownMail(commentAtCursor),
    },
    raw: {
      title: 'Show the raw mail',
      when: () => isShown('review') && mailId() !== '',
      run: () => openDialog('raw'),
    },
  }),
  ...inGroup('Applying', {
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
      when: () => isShown('review') && !currentStop() && !!useRepository.getState().repository?.head,
      run: applyOnNewBranch,
    },
    options: { title: 'Options for applying…', when: hasSeries, run: () => openDialog('options') },
  }),
};
