import { z } from 'zod';
import { mailIdSchema } from '../choice';
import type { FileView } from '../diff';
import type { EarlierComment } from '../past';
import { takes } from './request';

export interface PatchPast {
  /** Given to an earlier version of the same patch. */
  trailers: { line: string; version: number; sender: string; foreignSender?: string }[];
  /** The `Reviewed-by`s that it claims, and that no stored mail gives. */
  unconfirmed: string[];
  /** Against the newest version that has it. Absent for a new patch. */
  since?: { version: number; isUnchanged: boolean };
}

export interface PastView {
  comments: EarlierComment[];
  patches: Record<string, PatchPast>;
  /** The newest earlier version of which the user has marked a patch. */
  reviewedVersion?: number;
}

export interface ReviewedSince {
  mailId: string;
  number: number;
  title: string;
  /** The newest version of this patch that the user has marked. Without one, all of it is unreviewed. */
  version?: number;
  isNew: boolean;
  own: FileView[];
  /** The lines around the patch that differ. */
  base: FileView[];
}

export interface SinceView {
  patches: ReviewedSince[];
  /** Of the last version that the user reviewed, and no longer in the series. */
  dropped: { number: number; version: number; title: string }[];
}

export interface DiscussedMail {
  id: string;
  sender: string;
  /** In seconds. */
  time: number;
  depth: number;
  /** For a patch or a cover letter. */
  posted?: { number: number; title: string };
  text: string;
}

/** Newest version first. */
export type DiscussionView = { versionId: string; version: number; total: number; mails: DiscussedMail[] }[];

const version = z.object({ versionId: mailIdSchema });

export const pastRequests = {
  past: takes(version).gives<PastView>(),
  /** Unchanged patches take over the marks, edits and unsent drafts of their earlier versions. */
  inheritDrafts: takes(version).gives<{ patches: number }>(),
  sinceReviewed: takes(version).gives<SinceView>(),
  discussion: takes(z.object({ seriesId: mailIdSchema })).gives<DiscussionView>(),
};
