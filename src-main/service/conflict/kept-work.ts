import type { KeptView } from '../../../shared/api/conflict';
import { toText } from '../../engine/bytes';
import { withObjectStore } from '../../engine/git/object-store';
import type { Repository } from '../../engine/git/repository';
import { KEPT_REFS, keptFiles, listKept } from '../../engine/land/kept';

/** Newest first. */
export function keptViews(repository: Repository): Promise<KeptView[]> {
  return withObjectStore(repository, async (store) => {
    const views: KeptView[] = [];
    for (const kept of await listKept(repository)) {
      const { name, seconds, occasion } = kept;
      const paths = (await keptFiles(store, kept)).map(({ path }) => toText(path));
      views.push({ name, ref: KEPT_REFS + name, seconds, occasion, paths });
    }
    return views;
  });
}
