export interface HunkView {
  /** Its first changed line in the text shown as "after", from 1. */
  line: number;
  /** How many of the file's `places` are its. */
  size: number;
  fits: boolean;
}

/** A line of the patch, and where it stands in the two texts shown. A removed line has the "after" line above it. */
export interface LinePlace {
  patchLine: number;
  sign: ' ' | '+' | '-';
  before: number;
  after: number;
}

export interface LineCheck {
  /** Absent for a remark on the whole file. */
  patchLine?: number;
  text: string;
}

export interface FileView {
  /** Fetches the contents, and changes only when they do. */
  token: string;
  kind: 'modify' | 'create' | 'delete' | 'rename' | 'copy';
  path: string;
  oldPath: string;
  oldMode?: number;
  newMode?: number;
  binary: boolean;
  added: number;
  removed: number;
  /** What surrounds the changes: the branch's file, the version that the author had, or nothing. */
  context: 'branch' | 'author' | 'hunks';
  hunks: HunkView[];
  places: LinePlace[];
  checks: LineCheck[];
  tabWidth?: number;
}

export interface BinarySide {
  size: number;
  /** A data URL, for a picture. */
  image?: string;
}

export type FileContents =
  | {
      kind: 'text';
      before: string;
      after: string;
      /** Where only hunks are shown: each line's number in its file, and 0 for a hunk's heading. */
      numbers?: { before: number[]; after: number[] };
      /** A difference that an editor does not draw, such as in line ends. */
      remark?: string;
    }
  | { kind: 'binary'; before?: BinarySide; after?: BinarySide };
