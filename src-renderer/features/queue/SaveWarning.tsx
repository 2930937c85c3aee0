import type { ReactNode } from 'react';
import { Button } from '../../ui/controls';
import { sentence } from '../../ui/format';
import { Banner } from '../../ui/states';
import { saveDrafts, useSaveProblem } from './drafts';

export function SaveWarning(): ReactNode {
  const problem = useSaveProblem();
  return (
    problem && (
      <div role="alert">
        <Banner tone="bad" action={<Button onClick={() => void saveDrafts()}>Try now</Button>}>
          <strong>Your latest edits are not saved.</strong>{' '}
          {[problem.message, ...problem.hints].map(sentence).join(' ')} They are kept in this window, and
          saving is tried again every few seconds.
        </Banner>
      </div>
    )
  );
}
