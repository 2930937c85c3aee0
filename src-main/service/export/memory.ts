/** What each branch was exported as, and the form as the user left it. */
import { join } from 'node:path';
import { z } from 'zod';
import { exportFormSchema } from '../../../shared/api/export';
import { objectIdSchema } from '../../../shared/choice';
import type { Repository } from '../../engine/git/repository';
import { readStored, writeStored } from '../../engine/stored';
import { storedFormat } from '../common/stored-format';

const branchSchema = z.object({
  form: exportFormSchema,
  /** A ref under `refs/patchdesk/sent/` keeps each `tip` from being collected. */
  sent: z.array(z.object({ version: z.number(), base: objectIdSchema.optional(), tip: objectIdSchema })),
  /** The subjects of the commits that were offered and not sent last time. */
  leftOut: z.array(z.string()),
});
export type BranchMemory = z.infer<typeof branchSchema>;

const MEMORY_FORMAT = storedFormat(1, z.object({ branches: z.record(z.string(), branchSchema) }));

const memoryPath = ({ commonDir }: Repository): string => join(commonDir, 'patchdesk', 'exports.json');

export const recall = (repository: Repository, ref: string): BranchMemory | undefined =>
  readStored(memoryPath(repository), MEMORY_FORMAT)?.branches[ref];

export function remember(
  repository: Repository,
  ref: string,
  change: Partial<BranchMemory> & Pick<BranchMemory, 'form'>,
): void {
  const branches = readStored(memoryPath(repository), MEMORY_FORMAT)?.branches ?? {};
  writeStored(
    memoryPath(repository),
    MEMORY_FORMAT,
    {
      branches: { ...branches, [ref]: { sent: [], leftOut: [], ...branches[ref], ...change } },
    },
    { share: repository.share },
  );
}
