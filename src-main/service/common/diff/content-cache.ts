import type { FileContents } from '../../../../shared/diff';
import { Problem } from '../../../engine/problem';

const MOST_KEPT = 10_000;

/** A file's contents are sent only when it scrolls into view. Until then the page holds a token for them. */
export class ContentCache {
  private readonly loaders = new Map<string, () => FileContents | Promise<FileContents>>();

  offer(token: string, load: () => FileContents | Promise<FileContents>): string {
    this.loaders.delete(token);
    this.loaders.set(token, load);
    for (const oldest of this.loaders.keys()) {
      if (this.loaders.size <= MOST_KEPT) break;
      this.loaders.delete(oldest);
    }
    return token;
  }

  async fetch(token: string): Promise<FileContents> {
    const load = this.loaders.get(token);
    if (!load) throw new Problem('state', 'this diff is out of date', ['Select the patch again.']);
    return load();
  }
}
