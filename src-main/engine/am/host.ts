import type { ByteString } from '../bytes';
import type { KeptListener } from '../land/kept';
import type { ObjectId } from '../objects/object';
import type { Problem } from '../problem';

/** What the command line or the window lends to a run. */
export interface AmHost {
  /** A line that git prints on standard output. `--quiet` drops all but those marked essential. */
  say(line: ByteString, essential?: boolean): void;
  /** A line that belongs on standard error. */
  warn(line: string): void;
  /** Without this, hooks write to our standard error. */
  hookOutput?: (chunk: Buffer) => void;
  /** Hears of work that was kept, before it is overwritten. */
  onKept?: KeptListener;
  progress?(done: number, total: number): void;
  /** Asks about the current patch. `messageFile` may be edited meanwhile. */
  confirm?(messageFile: string, patchFile: string): Promise<'apply' | 'skip' | 'apply-all'>;
  /** Ends the run before its next landing. */
  signal?: AbortSignal;
}

export interface AmStop {
  kind: 'stopped';
  /** `refused` is a stop that was not caused by the mail at hand. */
  cause: 'conflict' | 'failed' | 'empty' | 'hook' | 'unresolved' | 'refused';
  problem: Problem;
  number: number;
  total: number;
  subject: ByteString;
}

export type AmResult = AmStop | { kind: 'finished'; before?: ObjectId; after?: ObjectId };

export const quietened = (host: AmHost): AmHost => ({
  ...host,
  say: (line, essential) => essential && host.say(line, true),
});
