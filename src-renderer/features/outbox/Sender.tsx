import type { ReactNode } from 'react';
import { Button } from '../../ui/controls';
import { setUpSending, useSetup } from './store';

/** Who sends, through what, and who gets a blind copy. */
export function Sender(): ReactNode {
  const setup = useSetup().data;
  if (!setup) return null;
  const { isReady, account, program, bcc } = setup;
  return (
    <p className="muted">
      {isReady
        ? `From ${account.from}, through ${program ?? account.server}. `
        : 'Sending is not set up yet. '}
      {bcc.length > 0 && `Bcc: ${bcc.join(', ')}. `}
      <Button look="link" onClick={setUpSending}>
        {isReady ? 'Change…' : 'Set it up…'}
      </Button>
    </p>
  );
}
