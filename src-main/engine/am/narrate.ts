import { failureLines } from '../apply/report';
import { quotePath } from '../objects/quoting';
import { type WhitespaceAction, describeWhitespace } from '../patch/whitespace-report';
import { describeOffer } from '../plan/explain';
import type { Step } from '../plan/planner';
import type { AmHost } from './host';

/** Tells how a patch fared, as git does after its "Applying:" line. */
export function narrateStep(
  { mail, outcome, results, whitespace }: Step,
  action: WhitespaceAction,
  host: AmHost,
): void {
  for (const note of mail.notes) host.warn(`note: ${note}`);
  // A guess is told of with the repair, or with the failure.
  for (const offer of mail.offers.filter(({ reading }) => reading !== 'guess'))
    host.warn(offer.taken ? `note: ${offer.text}` : `warning: ${describeOffer(offer)}`);
  for (const line of describeWhitespace(whitespace, action, 'patch')) host.warn(line);
  for (const warning of results.flatMap((result) => result.warnings)) host.warn(`warning: ${warning}`);
  if (outcome.kind === 'failed') for (const line of results.flatMap(failureLines)) host.warn(line);
  if (!('merge' in outcome)) return;

  host.say('Using index info to reconstruct a base tree...');
  for (const { status, path } of outcome.merge.drifted) host.say(`${status}\t${quotePath(path)}`);
  host.say('Falling back to patching base and 3-way merge...');
  for (const message of outcome.merge.messages) host.say(message);
  if (outcome.kind === 'applied') host.say('No changes -- Patch already applied.');
}
