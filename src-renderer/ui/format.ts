// A file or branch that leads a message is followed by a comma, a colon or one of these verbs.
const LEADING_NAME = /^(?!(it|there|this|that|nothing) )\S+ (is|are|was|has|holds|moved|unpacks)\b/;

/** The engine words its messages as git does: in lower case, with no full stop. A leading name keeps its case. */
export function sentence(text: string): string {
  const capitalised =
    /^(?!git\b|patchdesk\b)[a-z]+ /.test(text) && !LEADING_NAME.test(text)
      ? text.charAt(0).toUpperCase() + text.slice(1)
      : text;
  return /[\p{L}\d)"']$/u.test(capitalised) ? `${capitalised}.` : capitalised;
}

const dateFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** A date that cannot be read is shown as it was written. */
export function formatDate(date: string | number): string {
  const time = new Date(date);
  return Number.isNaN(time.getTime()) ? String(date) : dateFormat.format(time);
}

const relativeFormat = new Intl.RelativeTimeFormat('en', { numeric: 'auto' });
const UNIT_DAYS = [
  ['year', 365],
  ['month', 30],
  ['week', 7],
] as const;

export function timeAgo(seconds: number): string {
  const days = Math.trunc((Date.now() / 1000 - seconds) / 86_400);
  const [unit, length] = UNIT_DAYS.find(([, unitDays]) => days >= unitDays) ?? ['day', 1];
  return relativeFormat.format(-Math.trunc(days / length), unit);
}

const dayFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });
const monthFormat = new Intl.DateTimeFormat('en', { month: 'short', year: 'numeric' });

export const formatDay = (seconds: number): string => dayFormat.format(seconds * 1000);

/** For a narrow column: "12 min", "3 h", "19 d", and from a year on the month. */
export function shortAge(seconds: number, now = Date.now() / 1000): string {
  const minutes = Math.floor((now - seconds) / 60);
  if (minutes < -1440 || minutes >= 365 * 1440) return monthFormat.format(seconds * 1000);
  if (minutes < 60) return minutes < 1 ? 'now' : `${minutes} min`;
  return minutes < 1440 ? `${Math.floor(minutes / 60)} h` : `${Math.floor(minutes / 1440)} d`;
}

export const formatCount = (count: number): string => count.toLocaleString('en');

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} bytes`;
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

export const lastPart = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

export const isMac = navigator.userAgent.includes('Mac');

/** "Mod+K" as this system writes it. */
export const keyLabel = (keys: string): string =>
  keys.replace('Mod', isMac ? '⌘' : 'Ctrl').replaceAll('+', ' ');
