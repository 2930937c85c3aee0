/** The words for how a patch, and a series, will fare. */
import type { PatchForecast } from '../../../shared/api/review';
import type { RunState } from '../../../shared/api/run';
import type { Landing } from '../../../shared/queue';
import { shortId, someOf } from '../../../shared/words';
import type { Tone } from '../../ui/states';

export interface Status {
  tone: Tone;
  /** So that no status rests on its colour. */
  sign: string;
  text: string;
}

const status = (tone: Tone, sign: string, text: string): Status => ({ tone, sign, text });

export function runStatus(state: RunState | undefined): Status {
  if (state?.kind === 'applied') return status('good', '✓', `Applied as ${shortId(state.commit)}`);
  if (state?.kind === 'stopped') return status('bad', '!', 'Stopped here');
  return status('muted', '', state ? { skipped: 'Skipped', waiting: 'Waiting' }[state.kind] : 'Left out');
}

function landedStatus({ commit, changed, revertedBy }: Landing): Status {
  const landed = `Landed as ${shortId(commit)}`;
  return revertedBy
    ? status('warn', '↶', `${landed}, then reverted`)
    : status('good', '✓', changed ? `${landed}, with changes` : landed);
}

const isUnfetched = ({ problem }: PatchForecast): boolean => problem?.kind === 'unfetched';

export function forecastStatus(patch: PatchForecast, branch: string, total: number): Status | undefined {
  if (patch.landing && !patch.taken) return landedStatus(patch.landing);
  if (patch.awaits === 'author') return status('warn', '?', 'Needs an author and a message');
  if (patch.needs) return status('bad', '!', `Needs ${patch.needs}/${total}, which is unticked`);
  if (patch.obstacle) return status('bad', '!', 'Uncommitted work is in the way');
  if (isUnfetched(patch)) return status('warn', '?', 'Needs files that are not fetched');
  switch (patch.forecast) {
    case 'clean':
      return status('good', '✓', 'Applies');
    case 'repaired':
      return status('warn', '✓', 'Applies after repair');
    case 'merged':
      return status('good', '✓', 'Applies by three-way merge');
    case 'applied':
      return status('muted', '=', `Already in ${branch}`);
    case 'conflict':
      return status('bad', '!', `Conflict in ${someOf(patch.conflicts, 2)}`);
    case 'empty':
      return status('muted', '∅', 'Changes nothing');
    case 'failed':
      return patch.awaits
        ? status('warn', '?', 'Damaged; a repair is offered')
        : status('bad', '✕', 'Does not apply');
    case undefined:
      return patch.problem && status('bad', '✕', 'Damaged');
  }
}

/** Such as "3 will apply, 1 will conflict". */
export function summaryOf(taken: PatchForecast[]): string {
  const count = (...kinds: PatchForecast['forecast'][]): number =>
    taken.filter(({ forecast }) => kinds.includes(forecast)).length;
  const unfetched = taken.filter(isUnfetched).length;
  const parts: [number, string][] = [
    [count('clean', 'repaired', 'merged'), 'will apply'],
    [count('conflict'), 'will conflict'],
    [count('failed') - unfetched, 'will not apply'],
    [unfetched, 'cannot be tried before a fetch'],
    [count('applied', 'empty'), 'will change nothing'],
  ];
  return parts.flatMap(([number, words]) => (number > 0 ? `${number} ${words}` : [])).join(', ');
}
