/** What the command line asked to open. */
export interface Launch {
  repository?: string;
  /** Whether the repository is merely the folder that the command was run in. */
  implied?: boolean;
  files: string[];
}
