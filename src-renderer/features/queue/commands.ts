import { VIEWS } from '../../../shared/queue';
import { inGroup } from '../../common/command';
import { isShown, showTab } from '../../common/tabs';
import { currentStop, useRepository } from '../repository/store';
import { isIdle } from '../run/store';
import {
  listedIds,
  rowAtCursor,
  select,
  showView,
  stepCursor,
  toggleAtCursor,
  useListing,
  usePage,
} from './listing';
import { pickMail, pickMailFolder, pickRepository, trySample } from './opening';
import { joinSelected, splitAtShownVersion } from './regrouping';
import { review } from './showing';
import { useQueue } from './store';
import {
  archiveAndGoOn,
  inOrder,
  openDialog,
  removeSeries,
  saveAsMbox,
  stepSeries,
  toggleArchived,
  toggleRead,
  undoTriage,
  useTriage,
} from './triage';

const isOpen = (): boolean => isShown('review') && useQueue.getState().series !== undefined;
export const hasSeries = (): boolean => isOpen() && useQueue.getState().version !== undefined;
export const hasMails = isOpen;
const inQueue = (): boolean => isShown('queue');
export const hasRows = (): boolean => inQueue() && (usePage.getState().data?.total ?? 0) > 0;
const hasTarget = (): boolean => hasRows() || isOpen();
const isArchived = (): boolean => useQueue.getState().series?.archived ?? false;

export const reviewAtCursor = (): Promise<unknown> =>
  inOrder(async () => {
    const row = await rowAtCursor();
    if (!row) return;
    useListing.setState(({ cursor }) => ({ cursor: { ...cursor, id: row.id } }));
    await review(row.id);
  });

function focusSearch(): void {
  showTab('queue');
  const focus = (): void => document.querySelector<HTMLInputElement>('#queue-search')?.select();
  focus();
  // From another tab, the box is not there yet.
  if (document.activeElement?.id !== 'queue-search') setTimeout(focus);
}

const stepView = (by: number): void =>
  showView(VIEWS.at((VIEWS.indexOf(useListing.getState().list.view) + by) % VIEWS.length) ?? 'turn');

export const queueCommands = {
  ...inGroup('General', {
    'open-mail': { title: 'Open mail…', keys: 'Mod+O', run: pickMail },
    'open-folder': { title: 'Open a folder of mail…', run: pickMailFolder },
    'open-repository': { title: 'Open repository…', keys: 'Mod+Shift+O', when: isIdle, run: pickRepository },
    sample: { title: 'Try a sample', when: isIdle, run: trySample },
  }),
  ...inGroup('Moving', {
    'next-series': {
      title: 'Next series',
      keys: 'J',
      when: () => isShown('review'),
      run: () => stepSeries(1),
    },
    'previous-series': {
      title: 'Previous series',
      keys: 'K',
      when: () => isShown('review'),
      run: () => stepSeries(-1),
    },
  }),
  ...inGroup('Deciding', {
    'archive-next': {
      title: 'Archive the series, and open the next',
      keys: 'a',
      when: () => isOpen() && !isArchived(),
      run: archiveAndGoOn,
    },
    unarchive: {
      title: 'Take the series out of the archive',
      when: () => isOpen() && isArchived(),
      run: toggleArchived,
    },
  }),
  ...inGroup('The queue', {
    'next-row': { title: 'Next row', keys: 'j', when: hasRows, run: () => stepCursor(1) },
    'previous-row': { title: 'Previous row', keys: 'k', when: hasRows, run: () => stepCursor(-1) },
    'next-view': { title: 'Next view', keys: ']', when: inQueue, run: () => stepView(1) },
    'previous-view': { title: 'Previous view', keys: '[', when: inQueue, run: () => stepView(-1) },
    'review-row': { title: 'Review the series', keys: 'Enter', when: hasRows, run: reviewAtCursor },
    search: { title: 'Search the queue', keys: '/', when: () => !isShown('export'), run: focusSearch },
    select: { title: 'Select or unselect the row', keys: 'Space', when: hasRows, run: toggleAtCursor },
    'select-all': {
      title: 'Select all rows',
      keys: 'Mod+A',
      when: () => hasRows() && document.activeElement?.id !== 'queue-search',
      run: async () => select(await listedIds()),
    },
    'select-none': {
      title: 'Select none',
      keys: 'Escape',
      when: () => inQueue() && useListing.getState().selected.size > 0,
      run: () => select([]),
    },
    archive: { title: 'Archive, or take out of the archive', keys: 'a', when: hasRows, run: toggleArchived },
    snooze: { title: 'Snooze…', keys: 's', when: hasRows, run: () => openDialog('snooze') },
    'snooze-open': { title: 'Snooze the series…', when: isOpen, run: () => openDialog('snooze') },
    label: { title: 'Label…', keys: 'l', when: hasTarget, run: () => openDialog('label') },
    read: { title: 'Mark as read or unread', keys: 'u', when: hasRows, run: toggleRead },
    'undo-triage': {
      title: 'Undo the last archive, snooze, label or mark',
      keys: 'z',
      when: () => !isShown('export') && useTriage.getState().undoable.length > 0,
      run: undoTriage,
    },
    stack: {
      title: 'Apply the selected series…',
      keys: 'Mod+Enter',
      when: () =>
        hasRows() &&
        isIdle() &&
        !!useRepository.getState().repository &&
        !currentStop() &&
        useListing.getState().list.view !== 'discussions',
      run: () => openDialog('stack'),
    },
    join: {
      title: 'Join the selected series, as versions of one',
      when: () => hasRows() && useListing.getState().selected.size > 1,
      run: joinSelected,
    },
    split: {
      title: 'Split the series before this version…',
      when: () =>
        hasSeries() && useQueue.getState().series?.versions[0]?.id !== useQueue.getState().version?.id,
      run: splitAtShownVersion,
    },
    'save-mbox': { title: 'Save as an mbox…', when: hasTarget, run: saveAsMbox },
    remove: {
      title: 'Remove the series…',
      keys: 'Delete',
      when: () => hasTarget() && !currentStop(),
      run: removeSeries,
    },
  }),
};
