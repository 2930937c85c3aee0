/** A restart returns to the same tab, list, series and patch. Each store remembers its own. */
import type { Place } from '../../../shared/api/queue';
import { showTab, useTab } from '../../common/tabs';
import { paced } from '../../platform/pacing';
import { beforeLeaving, save } from '../../platform/saving';
import { ask } from '../../platform/service';
import { FIRST_LIST, showList, useListing } from './listing';
import { closeSeries, openSeries } from './showing';
import { useQueue } from './store';

/** Absent until the store's own place has been read, which an empty window must not overwrite. */
let saved: string | undefined;

function currentPlace(): Place {
  const { series, version, mailId } = useQueue.getState();
  return {
    tab: useTab.getState(),
    list: useListing.getState().list,
    seriesId: series?.id,
    versionId: version?.id,
    mailId,
  };
}

export async function savePlace(): Promise<void> {
  const place = currentPlace();
  if (saved === undefined || saved === JSON.stringify(place)) return;
  saved = JSON.stringify(place);
  // A store that cannot be written is reported where work depends on it.
  await save({ method: 'savePlace', input: place }).catch(() => undefined);
}

/** After a change of store. A series that has come along stays open. */
export async function restorePlace(): Promise<void> {
  const here = currentPlace();
  saved = undefined;
  const hasComeAlong = here.tab === 'review' && here.seriesId && (await openSeries(here.seriesId, here));
  const there = await ask('place');
  showList(there?.list ?? FIRST_LIST);
  if (!hasComeAlong) {
    const isOpen = there?.seriesId && (await openSeries(there.seriesId, there));
    if (!isOpen) closeSeries();
    const tab = here.tab === 'export' ? here.tab : there?.tab;
    showTab(!tab || (tab === 'review' && !isOpen) ? 'queue' : tab);
  }
  saved = hasComeAlong ? '' : JSON.stringify(currentPlace());
  await savePlace();
}

export function rememberPlaces(): void {
  const saveInTurn = paced(savePlace);
  for (const store of [useQueue, useTab, useListing]) store.subscribe(() => void saveInTurn());
  beforeLeaving(savePlace);
}
