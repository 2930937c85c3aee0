import { z } from 'zod';
import { choiceSchema, headingSchema, mailIdSchema, objectIdSchema } from '../choice';
import type { CollectedTrailers, MailState } from '../outbox';
import type { ProblemView } from '../problem';
import { exportFormSchema } from './export';
import { nothing, takes } from './request';

/** The draft's field that keeps what is typed into such a mail. */
const answerKindSchema = z.enum(['reply', 'thanks']);
export type AnswerKind = z.infer<typeof answerKindSchema>;

/** By mail, the names of facts. */
const factNamesSchema = z.record(mailIdSchema, z.array(z.string()));

const answerSchema = z.object({
  mailId: mailIdSchema,
  /** A whole mail. `heading` replaces its To, Cc and Subject. */
  text: z.string(),
  heading: headingSchema,
  /** The drafts that it is made of, which go when it is sent. */
  spends: factNamesSchema,
  /** The patches that it thanks for, and their commits. */
  thanks: z.record(mailIdSchema, objectIdSchema),
});
export type OutgoingAnswer = z.infer<typeof answerSchema>;

export interface AnswerDraft extends OutgoingAnswer {
  fileName: string;
  /** `text` is the user's own, and no longer follows their comments. */
  isTyped: boolean;
}

export interface AnswerDrafts {
  drafts: AnswerDraft[];
  /** The branch on which others will see the commits, if some of them are not on it yet. */
  publicBranch?: string;
}

const wantedAnswersSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('reply'), mailId: mailIdSchema, choice: choiceSchema.optional() }),
  z.object({ kind: z.literal('review'), choice: choiceSchema }),
  z.object({ kind: z.literal('thanks'), versionId: mailIdSchema.optional() }),
]);
/** Thanks without a version are all that are due. */
export type WantedAnswers = z.infer<typeof wantedAnswersSchema>;

export interface BatchView {
  id: number;
  title: string;
  isSending: boolean;
  /** In milliseconds. */
  dueAt?: number;
  heldFor?: string;
  problem?: ProblemView;
  mails: { subject: string; recipients: string[]; state: MailState }[];
}

export const accountSchema = z.object({
  from: z.string(),
  server: z.string(),
  port: z.string(),
  encryption: z.enum(['tls', 'ssl', 'none']),
  user: z.string(),
  password: z.string(),
  /** It is written to the repository's config, and not to the user's. */
  isLocal: z.boolean(),
});
export type Account = z.infer<typeof accountSchema>;

export interface SendingSetup {
  account: Account;
  isReady: boolean;
  /** The command that sends mail, where one does. */
  program?: string;
  keepsPasswords: boolean;
  bcc: string[];
}

export interface Suggestion {
  person: string;
  email: string;
  field: 'to' | 'cc';
  reason: string;
  isChosen: boolean;
}

export interface SeriesDraft {
  token: string;
  people: Suggestion[];
  mails: { subject: string; text: string }[];
}

export interface LastComments {
  version: number;
  comments: {
    mailId: string;
    line: number;
    sender: string;
    patch: string;
    patchId: string;
    quoted?: string;
    text: string;
    isDone: boolean;
  }[];
}

const batch = z.object({ id: z.number() });
const series = z.object({ commits: z.array(objectIdSchema), form: exportFormSchema });

export const outboxRequests = {
  outbox: takes(nothing).gives<BatchView[]>(),
  sendNow: takes(batch.extend({ password: z.string().optional() })).gives<void>(),
  takeBack: takes(z.object({ ids: z.array(z.number()) })).gives<void>(),
  settleUnknown: takes(batch.extend({ verdict: z.enum(['sent', 'waiting']) })).gives<void>(),

  sendingSetup: takes(nothing).gives<SendingSetup>(),
  saveAccount: takes(accountSchema).gives<void>(),
  testAccount: takes(accountSchema).gives<{ sentTo: string }>(),

  draftAnswers: takes(wantedAnswersSchema).gives<AnswerDrafts>(),
  answerText: takes(answerSchema.pick({ text: true, heading: true })).gives<string>(),
  /** Each gives the batches that it has made. */
  sendAnswers: takes(
    z.object({ kind: answerKindSchema, answers: z.array(answerSchema).min(1), hold: z.boolean() }),
  ).gives<number[]>(),
  thanksDue: takes(nothing).gives<number>(),
  skipThanks: takes(z.object({ mailIds: z.array(mailIdSchema) })).gives<void>(),

  draftSeries: takes(series).gives<SeriesDraft>(),
  sendSeries: takes(
    z.object({ token: z.string(), chosen: z.array(z.string()), to: z.string(), cc: z.string() }),
  ).gives<number[]>(),
  lastComments: takes(
    z.object({ commits: z.array(objectIdSchema), version: z.number() }),
  ).gives<LastComments | null>(),
  tickComment: takes(
    z.object({ mailId: mailIdSchema, line: z.number().int(), isDone: z.boolean() }),
  ).gives<void>(),
  findTrailers: takes(z.object({ base: z.string() })).gives<CollectedTrailers[]>(),
  writeTrailers: takes(z.record(objectIdSchema, z.array(z.string()))).gives<void>(),
  undoTrailers: takes(nothing).gives<void>(),
};

export type OutboxEvent =
  | { kind: 'outbox' }
  | { kind: 'sent'; title: string }
  | { kind: 'unsent'; title: string; problem: ProblemView };
