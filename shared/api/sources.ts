import { z } from 'zod';
import { mailIdSchema } from '../choice';
import type { ProblemView } from '../problem';
import type { Added } from '../queue';
import type { PatchworkNote, Source } from '../sources';
import type { OpenedMail } from './queue';
import { nothing, takes } from './request';

export interface SourceView extends Source {
  /** In seconds. */
  syncedAt?: number;
  problem?: ProblemView;
  /** While it syncs, how many mails have come. */
  progress?: number;
}

export interface SourceTrial {
  /** As it would be stored. */
  source: Source;
  count?: number;
  noun: 'mail' | 'patch';
}

const line = z
  .string()
  .max(8000)
  .regex(/^[^\r\n\0]*$/);
const named = z.object({ name: line });
const password = line.optional();
const newSource = z.object({
  source: named.extend({
    location: line,
    query: line.optional(),
    since: line.optional(),
    accepts: z.boolean().optional(),
  }),
  password,
});

export const sourcesRequests = {
  fetchLinks: takes(z.object({ addresses: z.array(line).min(1).max(50) })).gives<OpenedMail>(),
  /** Its own threads again, or with `versions` those of its other versions. */
  refetchSeries: takes(z.object({ seriesId: mailIdSchema, versions: z.boolean() })).gives<Added>(),
  cancelFetching: takes(nothing).gives<void>(),
  sources: takes(nothing).gives<SourceView[]>(),
  suggestedSources: takes(z.object({})).gives<Source[]>(),
  trySource: takes(newSource).gives<SourceTrial>(),
  addSource: takes(newSource).gives<void>(),
  changeSource: takes(named.extend({ password, accepts: z.boolean().optional() })).gives<void>(),
  removeSource: takes(named).gives<void>(),
  /** All sources, without a name. */
  sync: takes(named.partial()).gives<{ added: Added; problems: ProblemView[] }>(),
  cancelSync: takes(nothing).gives<void>(),
  /** By mail. */
  patchworkNotes: takes(z.object({ seriesId: mailIdSchema })).gives<Record<string, PatchworkNote>>(),
};

export type SourcesEvent =
  /** A source has begun, gone on or ended. */
  { kind: 'sources' } | { kind: 'fetching'; bytes: number };
