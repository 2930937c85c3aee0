import type { Added } from './queue';

/** "1 patch", "2 patches". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

export const patchCount = (count: number): string => counted(count, 'patch', 'patches');

export const shortId = (objectId: string): string => objectId.slice(0, 7);

/** The first few of a list, and how many more there are. */
export function someOf(names: string[], shown = 3): string {
  const rest = names.length - shown;
  return names.slice(0, shown).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Such as "Added 12 mails: 2 new series, 1 updated. 3 were there already." */
export function describeAdded({ mails, known, newSeries, updatedSeries, discussions }: Added): string {
  if (mails + known === 0) return 'Nothing is new.';
  if (mails === 0) return `Nothing is new: ${counted(known, 'mail was', 'mails were')} there already.`;
  const parts = [
    newSeries > 0 && `${newSeries} new series`,
    updatedSeries > 0 && `${updatedSeries} series updated`,
    discussions > 0 && counted(discussions, 'discussion'),
  ];
  const rest = known > 0 ? ` ${counted(known, 'was', 'were')} there already.` : '';
  return `Added ${counted(mails, 'mail')}: ${parts.filter(Boolean).join(', ')}.${rest}`;
}
