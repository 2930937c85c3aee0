import { z } from 'zod';

const count = z.number().int().min(0).max(1e6);

export const exportFormSchema = z.object({
  prefix: z.string(),
  version: count,
  rfc: z.boolean(),
  base: z.string(),
  recordBase: z.boolean(),
  to: z.string(),
  cc: z.string(),
  coverLetter: z.boolean(),
  coverSubject: z.string(),
  coverBody: z.string(),
  /** Text for below the `---`, by the commit's subject, so that it outlasts a rebase. */
  notes: z.record(z.string(), z.string()),
  thread: z.enum(['none', 'shallow', 'deep']),
  rangeDiff: z.boolean(),
  interdiff: z.boolean(),
  signOff: z.boolean(),
  from: z.string(),
  forceInBodyFrom: z.boolean(),
  inReplyTo: z.string(),
  headers: z.string(),
  signature: z.string(),
  numbering: z.enum(['auto', 'always', 'never']),
  startNumber: count,
  keepSubject: z.boolean(),
  attach: z.enum(['none', 'attachment', 'inline']),
  gitNotes: z.boolean(),
  encodeHeaders: z.boolean(),
  zeroCommit: z.boolean(),
  stat: z.boolean(),
  binary: z.boolean(),
  context: count.optional(),
  renames: z.enum(['config', 'off', 'renames', 'copies']),
  breakRewrites: z.boolean(),
  suffix: z.string().regex(/^[^/\\]*$/),
  numberedFiles: z.boolean(),
  filenameMaxLength: count,
});
export type ExportForm = z.infer<typeof exportFormSchema>;

export const exportTargetSchema = z.enum(['files', 'mbox', 'mboxrd', 'clipboard', 'bundle']);
export type ExportTarget = z.infer<typeof exportTargetSchema>;
