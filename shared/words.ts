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
