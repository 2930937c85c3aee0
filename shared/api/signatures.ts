import { z } from 'zod';
import { mailIdSchema } from '../choice';
import type { Signatures } from '../signature';
import { takes } from './request';

export interface SignaturesView {
  /** Mails that are not signed are left out. */
  byMail: Record<string, Signatures>;
  /** Whether Apply refuses a patch whose signature does not hold. */
  refuses: boolean;
}

export const signaturesRequests = {
  signatures: takes(z.object({ ids: z.array(mailIdSchema) })).gives<SignaturesView>(),
  trustKey: takes(z.object({ mailId: mailIdSchema, fingerprint: z.string().max(200) })).gives<{
    file: string;
  }>(),
};
