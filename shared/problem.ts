export type ProblemKind =
  | 'no-git'
  | 'no-repository'
  | 'no-identity'
  | 'busy'
  | 'dirty'
  | 'locked'
  | 'moved'
  | 'input'
  | 'unknown-format'
  | 'corrupt-patch'
  | 'unsafe-path'
  | 'does-not-apply'
  | 'no-ancestor'
  | 'unfetched'
  | 'interrupted'
  | 'cancelled'
  | 'hook'
  | 'state'
  | 'exists'
  | 'usage'
  | 'offline'
  | 'server'
  | 'certificate'
  | 'login'
  | 'not-found'
  | 'web-page'
  | 'refused'
  | 'later'
  | 'unknown'
  | 'git'
  | 'system'
  | 'internal';

export interface ProblemView {
  kind: ProblemKind;
  message: string;
  hints: string[];
  /** A page that a browser may get where we could not. */
  link?: string;
}
