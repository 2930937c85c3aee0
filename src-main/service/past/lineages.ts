import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { Drafts } from '../../../shared/choice';
import { type PatchMail, readPatchMail } from '../../engine/plan/patch-mail';
import type { VersionLayout } from '../../engine/queue/topics';
import { Lineage } from '../../engine/review/versions/lineage';
import type { MailSummary } from '../../engine/series/summary';
import { draftsIn } from '../../engine/store/facts';
import { findTopic, gone, readMail, versionFrom } from '../../engine/store/reading';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';

function kept<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Reads a version with those before it, and keeps the last for the questions that follow. */
export class Lineages {
  private last: { key: string; lineage: Promise<Lineage> } | undefined;

  /** `pause` is awaited after each mail that is read. */
  constructor(
    private readonly workspace: Workspace,
    private readonly pause?: () => Promise<void>,
  ) {}

  async of(versionId: string): Promise<{ lineage: Lineage; drafts: Drafts }> {
    const { queue } = this.workspace;
    const { row, versions } = findTopic(queue.store, versionId) ?? gone('series');
    const { id } = queue.layoutOf(versionId);
    const layouts = versions.slice(0, versions.findIndex((version) => version.id === id) + 1);
    const key = JSON.stringify(layouts);
    if (this.last?.key !== key) this.last = { key, lineage: this.read(layouts) };
    try {
      return { lineage: await this.last.lineage, drafts: draftsIn(queue.store, row) };
    } catch (error) {
      this.last = undefined;
      throw error;
    }
  }

  private async read(layouts: VersionLayout[]): Promise<Lineage> {
    const { store } = this.workspace.queue;
    const surroundings = await this.workspace.surroundings();
    const options = amOptionsFor(DEFAULT_APPLY_SETTINGS, surroundings);
    const [mails, patches] = [new Map<string, MailSummary>(), new Map<MailSummary, PatchMail>()];
    const mailOf = (id: string, index: number): MailSummary =>
      kept(mails, `${index} ${id}`, () => readMail(store, id, index));
    const patchOf = (mail: MailSummary): PatchMail =>
      kept(patches, mail, () => readPatchMail(mail.letter, options, surroundings));
    for (const member of layouts.flatMap(({ members }) => members)) {
      patchOf(mailOf(member.id, 0));
      await this.pause?.();
      for (const [index, reply] of member.replies.entries()) {
        mailOf(reply, index);
        await this.pause?.();
      }
    }
    return new Lineage(
      layouts.map((layout) => versionFrom(layout, mailOf)),
      patchOf,
    );
  }
}
