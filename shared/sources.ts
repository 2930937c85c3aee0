/** Where mail comes from by itself. */

export type SourceKind = 'public-inbox' | 'imap' | 'local' | 'patchwork';

export interface Source {
  name: string;
  location: string;
  query?: string;
  /** The day from which mail is taken, as YYYY-MM-DD. */
  since?: string;
  /** For Patchwork: whether landed patches are set to accepted there. */
  accepts?: boolean;
}

export function kindOf(location: string): SourceKind {
  if (/^imaps?:\/\//i.test(location)) return 'imap';
  if (!/^https?:\/\//i.test(location)) return 'local';
  return /\/project\/[^/]+(\/list)?\/?(\?|$)/.test(location) ? 'patchwork' : 'public-inbox';
}

export interface PatchworkCheck {
  context: string;
  state: string;
  description: string;
  link?: string;
}

/** What a Patchwork says of one patch. */
export interface PatchworkNote {
  /** Its number there. */
  patch: number;
  state: string;
  link: string;
  checks: PatchworkCheck[];
}

/** Of the patches of one version. */
export interface PatchworkSummary {
  states: string[];
  /** The worst of their checks, and how many contexts there are. */
  worst?: Pick<PatchworkCheck, 'context' | 'state'>;
  checks: number;
}

export function summaryOfNotes(notes: PatchworkNote[]): PatchworkSummary | undefined {
  if (notes.length === 0) return undefined;
  const checks = notes.flatMap((note) => note.checks);
  const [worst] = ['fail', 'warning', 'pending', 'success'].flatMap((state) =>
    checks.filter((check) => check.state === state),
  );
  return {
    states: [...new Set(notes.map(({ state }) => state))],
    worst: worst && { context: worst.context, state: worst.state },
    checks: new Set(checks.map(({ context }) => context)).size,
  };
}
