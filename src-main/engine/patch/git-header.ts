import { counted } from '../../../shared/words';
import type { ByteString } from '../bytes';
import { canonicalMode } from '../objects/paths';
import type { LineCursor } from './cursor';
import type { FilePatch } from './model';
import { gitFieldName, isDevNull, sharedGitName, stripFolders } from './names';

const IF_UNPREFIXED = 'If the patch was made without the "a/" and "b/" prefixes';

const FIELD =
  /^(---|\+\+\+|old mode|new mode|deleted file mode|new file mode|(?:copy|rename) (?:from|to)|rename (?:old|new)|(?:dis)?similarity index|index) /;

/** Reads a `diff --git` line and the lines that extend it. Gives `undefined` for one that stands alone. */
export function readGitHeader(cursor: LineCursor, strip: number): FilePatch | undefined {
  const sharedName = sharedGitName(cursor.take().slice('diff --git '.length), strip);
  const header = new GitHeader(cursor, strip, sharedName);
  const start = cursor.offset;
  for (let field; cursor.line.endsWith('\n') && (field = FIELD.exec(cursor.line)); cursor.take()) {
    header.read(field[1] ?? '', cursor.line.slice(field[0].length));
  }
  return cursor.offset === start ? undefined : header.finish();
}

class GitHeader {
  private readonly patch: Partial<FilePatch> & Pick<FilePatch, 'kind'> = { kind: 'modify' };

  constructor(
    private readonly cursor: LineCursor,
    private readonly strip: number,
    private readonly sharedName: ByteString | undefined,
  ) {}

  read(field: string, value: ByteString): void {
    const { patch } = this;
    switch (field) {
      case '---':
        return this.readSide('oldPath', value, patch.kind === 'create');
      case '+++':
        return this.readSide('newPath', value, patch.kind === 'delete');
      case 'old mode':
        patch.oldMode = this.mode(value);
        return;
      case 'new mode':
        patch.newMode = this.mode(value);
        return;
      case 'deleted file mode':
        this.setKind('delete');
        patch.oldPath = this.sharedName;
        patch.oldMode = this.mode(value);
        return;
      case 'new file mode':
        this.setKind('create');
        patch.newPath = this.sharedName;
        patch.newMode = this.mode(value);
        return;
      case 'similarity index':
      case 'dissimilarity index':
        patch.score = parseInt(value, 10) || undefined;
        return;
      case 'index':
        return this.readIndex(value);
      default:
        // These names carry no "a/" or "b/".
        this.setKind(field.startsWith('copy') ? 'copy' : 'rename');
        patch[/from|old/.test(field) ? 'oldPath' : 'newPath'] = stripFolders(
          gitFieldName(value, false),
          Math.max(this.strip - 1, 0),
        );
    }
  }

  finish(): FilePatch {
    const { kind } = this.patch;
    let { oldPath, newPath } = this.patch;
    if (oldPath === undefined && newPath === undefined) oldPath = newPath = this.sharedName;
    if (kind === 'create') oldPath = newPath;
    if (kind === 'delete') newPath = oldPath;
    if (oldPath === undefined || newPath === undefined) {
      const nameless =
        oldPath === undefined && newPath === undefined && kind !== 'create' && kind !== 'delete';
      const removing = nameless ? ` when removing ${counted(this.strip, 'leading pathname component')}` : '';
      throw this.cursor.corrupt(`git diff header lacks filename information${removing}`, {
        terminal: `${IF_UNPREFIXED}, apply it with -p0.`,
        window: `${IF_UNPREFIXED}, set “Leading folders to remove” to 0 under Options.`,
      });
    }
    return { ...this.patch, oldPath, newPath, header: '', hunks: [] };
  }

  private setKind(kind: FilePatch['kind']): void {
    if (this.patch.kind !== 'modify' && this.patch.kind !== kind)
      throw this.cursor.corrupt('inconsistent header lines');
    this.patch.kind = kind;
  }

  private readSide(side: 'oldPath' | 'newPath', value: ByteString, mustBeMissing: boolean): void {
    if (mustBeMissing) {
      if (!isDevNull(value)) throw this.cursor.corrupt('bad git-diff - expected /dev/null');
      return;
    }
    const path = stripFolders(gitFieldName(value, true), this.strip);
    if ((this.patch[side] ??= path) !== path) {
      throw this.cursor.corrupt(`bad git-diff - inconsistent ${side === 'oldPath' ? 'old' : 'new'} filename`);
    }
  }

  private readIndex(value: ByteString): void {
    const match = /^([0-9a-f]{1,64})\.\.([0-9a-f]{1,64})(?: ([^]*))?/i.exec(value);
    if (!match) return;
    this.patch.oldId = match[1]?.toLowerCase();
    this.patch.newId = match[2]?.toLowerCase();
    if (match[3] !== undefined) this.patch.oldMode = this.mode(match[3]);
  }

  private mode(value: ByteString): number {
    const digits = /^[0-7]{1,7}(?=[ \t\r\n])/.exec(value)?.[0];
    if (!digits) throw this.cursor.corruptLine('invalid mode', [], value);
    return canonicalMode(parseInt(digits, 8));
  }
}
