import type { ReactNode } from 'react';
import type { VersionView } from '../../../shared/api/queue';
import { patchCount, someOf } from '../../../shared/words';

type Counted = Pick<VersionView, 'total' | 'missing'>;

export const Missing = ({ total, missing }: Counted): ReactNode => (
  <span className="warn">
    {someOf(missing.map((number) => `${number}/${total}`))} {missing.length === 1 ? 'is' : 'are'} missing
  </span>
);

export function Extent({ total, missing }: Counted): ReactNode {
  if (missing.length === 0) return patchCount(total);
  return (
    <>
      {total - missing.length} of {patchCount(total)} · <Missing total={total} missing={missing} />
    </>
  );
}
