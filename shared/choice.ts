/** What the user has decided about a series, and sends with each question about it. */
import { z } from 'zod';
import { READINGS } from './review';

const count = z.number().int().min(0).max(1e9);
const oneLine = z.string().regex(/^[^\n]*$/);
export const mailIdSchema = z.string().regex(/^[0-9a-f]{16}$/);
export const objectIdSchema = z.string().regex(/^([0-9a-f]{40}|[0-9a-f]{64})$/);

export const anchorSchema = z.object({ part: z.enum(['message', 'diff']), line: count });
export type Anchor = z.infer<typeof anchorSchema>;

/** What changes the commit. */
export const editsSchema = z.object({
  /** Without it, a patch is taken unless it is empty or already there. */
  ticked: z.boolean().optional(),
  position: count.optional(),
  author: z.object({ name: z.string(), email: z.string() }).optional(),
  message: z.string().optional(),
  droppedTrailers: z.array(z.string()).optional(),
  ownTrailer: z.enum(['Reviewed-by', 'Acked-by', 'Tested-by']).optional(),
  readings: z.array(z.enum(READINGS)).optional(),
  leftOut: z.array(z.object({ file: count, hunk: count.optional() })).optional(),
  /** Given to an earlier version of the patch. */
  carriedTrailers: z.array(oneLine).optional(),
  /** The user's own diff for a file, in place of the mail's, one character a byte. Empty for no change. */
  fixups: z.array(z.object({ path: z.string(), diff: z.string() })).optional(),
  /** What they change, for a line above the sign-off. */
  fixupNote: oneLine.optional(),
});
export type Edits = z.infer<typeof editsSchema>;

/** As the user would type them. */
export const headingSchema = z.object({ to: z.string(), cc: z.string(), subject: z.string() });
export type Heading = z.infer<typeof headingSchema>;

export const draftSchema = editsSchema.extend({
  reviewed: z.boolean().optional(),
  /** The outgoing mails, once the user has typed in them. */
  reply: z.string().optional(),
  thanks: z.string().optional(),
  replyHeading: headingSchema.optional(),
  thanksHeading: headingSchema.optional(),
  comments: z.array(z.object({ anchor: anchorSchema, text: z.string() })).optional(),
  /** What the user has made, in a later version, of the comments at these lines. */
  settled: z.array(z.object({ anchor: anchorSchema, verdict: z.enum(['done', 'raised']) })).optional(),
});
export type Draft = z.infer<typeof draftSchema>;

export const draftsSchema = z.record(mailIdSchema, draftSchema);
export type Drafts = z.infer<typeof draftsSchema>;

export const applySettingsSchema = z.object({
  signOff: z.boolean(),
  threeWay: z.boolean(),
  keepSubject: z.enum(['none', 'non-patch', 'all']),
  scissors: z.boolean(),
  messageId: z.boolean(),
  /** The start of a `Link:` trailer's address; empty for none. */
  link: z.string(),
  repair: z.enum(['proven', 'all', 'never']),
  lineEnds: z.enum(['auto', 'keep', 'strip']),
  empty: z.enum(['stop', 'drop', 'keep']),
  whitespace: z.enum(['nowarn', 'warn', 'fix', 'error', 'error-all']),
  ignoreSpaceChange: z.boolean(),
  minContext: count.optional(),
  strip: count.optional(),
  directory: z.string(),
  include: z.string(),
  exclude: z.string(),
  verify: z.boolean(),
  sign: z.boolean(),
  rerereAutoupdate: z.boolean(),
  committerDateIsAuthorDate: z.boolean(),
  ignoreDate: z.boolean(),
});
export type ApplySettings = z.infer<typeof applySettingsSchema>;

/** Where to apply. Without one, on what is checked out. */
export const targetSchema = z.object({ branch: z.string().min(1), createAt: objectIdSchema.optional() });
export type Target = z.infer<typeof targetSchema>;

export const choiceSchema = z.object({
  versionId: mailIdSchema,
  /** Versions of other series, which follow it in one run. */
  stack: z.array(mailIdSchema).optional(),
  edits: z.record(mailIdSchema, editsSchema),
  settings: applySettingsSchema,
  target: targetSchema.optional(),
});
export type Choice = z.infer<typeof choiceSchema>;

export const versionIdsOf = ({ versionId, stack = [] }: Choice): string[] => [versionId, ...stack];
