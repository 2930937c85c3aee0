import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { Drafts } from '../../../shared/choice';
import { readPatchMail } from '../../engine/plan/patch-mail';
import { Lineage } from '../../engine/review/versions/lineage';
import { draftsIn } from '../../engine/store/facts';
import { findTopic, gone, readVersion } from '../../engine/store/reading';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';

/** Reads a version with those before it, and keeps the last for the questions that follow. */
export class Lineages {
  private last: { key: string; lineage: Lineage } | undefined;

  constructor(private readonly workspace: Workspace) {}

  async of(versionId: string): Promise<{ lineage: Lineage; drafts: Drafts }> {
    const surroundings = await this.workspace.surroundings();
    const { queue } = this.workspace;
    const { row, versions } = findTopic(queue.store, versionId) ?? gone('series');
    const { id } = queue.layoutOf(versionId);
    const layouts = versions.slice(0, versions.findIndex((version) => version.id === id) + 1);
    const key = JSON.stringify(layouts);
    if (this.last?.key !== key) {
      const options = amOptionsFor(DEFAULT_APPLY_SETTINGS, surroundings);
      const read = layouts.map((layout) => readVersion(queue.store, layout));
      this.last = {
        key,
        lineage: new Lineage(read, ({ letter }) => readPatchMail(letter, options, surroundings)),
      };
    }
    return { lineage: this.last.lineage, drafts: draftsIn(queue.store, row) };
  }
}
