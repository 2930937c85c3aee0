import { z } from 'zod';
import { draftsSchema } from '../../../shared/choice';
import { readStored } from '../stored';

const letterSchema = z.object({
  raw: z.string(),
  /** Left out where it equals `raw`. */
  original: z.string().optional(),
  source: z.string(),
  notes: z.array(z.string()),
  exactMessage: z.string().optional(),
  carrierId: z.string().optional(),
  bare: z.boolean().optional(),
});
const reviewSchema = z.object({
  archived: z.boolean(),
  drafts: draftsSchema,
  letters: z.array(letterSchema),
});

export type OldReview = z.infer<typeof reviewSchema>;

export const readOldReview = (path: string): OldReview | undefined =>
  readStored<OldReview>(path, {
    version: 1,
    isValid: (fields): fields is Record<string, unknown> & OldReview =>
      reviewSchema.safeParse(fields).success,
  });
