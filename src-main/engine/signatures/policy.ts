import type { Config } from '../git/config';
import { Problem } from '../problem';

export type Policy = 'off' | 'softfail' | 'hardfail';

/** b4 has had other words for a policy that only warns, so any other is that. */
export function policyIn(config: Config): Policy {
  const word = config.string('b4.attestation-policy');
  return word === 'off' || word === 'hardfail' ? word : 'softfail';
}

export const checksDkim = (config: Config): boolean =>
  policyIn(config) !== 'off' && config.boolean('b4.attestation-check-dkim') !== false;

export const refusal = (subject: string): Problem =>
  new Problem('input', `the signature of "${subject}" does not hold, so nothing was applied`, [
    'b4.attestation-policy is hardfail. Ask the sender for the patch again, or leave it out.',
  ]);
