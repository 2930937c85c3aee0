import { join } from 'node:path';
import { statIfPresent } from '../../engine/files';
import type { Repository } from '../../engine/git/repository';

const POLL_MILLISECONDS = 700;
const STATE_FILES = [
  'HEAD',
  'logs/HEAD',
  'FETCH_HEAD',
  'rebase-apply',
  'rebase-apply/next',
  'rebase-merge',
  'MERGE_HEAD',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
  'patchdesk/journal.json',
  'reftable/tables.list',
];

/** Notices what happens outside the window. It polls a few files, since file events are lost on renames and network drives. */
export class Watcher {
  private files: (string | Buffer)[] = [];
  private seen = '';
  private readonly timer: NodeJS.Timeout;

  constructor(onChange: () => void) {
    this.timer = setInterval(() => {
      const now = this.fingerprint();
      if (now === this.seen) return;
      this.seen = now;
      onChange();
    }, POLL_MILLISECONDS).unref();
  }

  /** Call before reading the state that `files` belong to, so that no change falls in between. */
  watch({ gitDir, commonDir, indexFile }: Repository, ref: string, workFiles: Buffer[]): void {
    const shared = ['config', 'packed-refs', 'refs/heads', ref].map((name) => join(commonDir, name));
    this.files = [indexFile, ...STATE_FILES.map((name) => join(gitDir, name)), ...shared, ...workFiles];
    this.seen = this.fingerprint();
  }

  close(): void {
    clearInterval(this.timer);
  }

  private fingerprint(): string {
    const stamps = this.files.map((file) => {
      try {
        const stat = statIfPresent(file);
        return stat ? `${stat.mtimeMs} ${stat.size} ${stat.ino}` : '';
      } catch {
        return 'unreadable';
      }
    });
    return stamps.join('\n');
  }
}
