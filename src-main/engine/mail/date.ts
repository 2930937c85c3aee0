import type { Timestamp } from '../objects/person';

const DAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const RFC_2822 =
  /^(?:(?:Sun|Mon|Tue|Wed|Thu|Fri|Sat), )?(\d\d?) (\w{3}) (19[89]\d|20\d\d) ([01]\d|2[0-3]):([0-5]\d):([0-5]\d) ([+-](?:0\d|1[0-4])[0-5]\d)$/;

function zoneSeconds(zone: string): number {
  const value = Number(zone);
  return (Math.trunc(value / 100) * 60 + (value % 100)) * 60;
}

/** Reads the one spelling that mail programs write. The many others are left to git. */
export function parseMailDate(date: string): Timestamp | undefined {
  const [, day, monthName = '', year, hour, minute, second, zone = ''] = RFC_2822.exec(date) ?? [];
  const month = MONTHS.indexOf(monthName);
  if (month < 0 || Number(day) < 1 || Number(day) > 31) return undefined;
  const local =
    Date.UTC(Number(year), month, Number(day), Number(hour), Number(minute), Number(second)) / 1000;
  return { seconds: local - zoneSeconds(zone), zone: zone === '-0000' ? '+0000' : zone };
}

export function formatMailDate({ seconds, zone }: Timestamp): string {
  const local = new Date((seconds + zoneSeconds(zone)) * 1000);
  const day = `${DAYS[local.getUTCDay()]}, ${local.getUTCDate()} ${MONTHS[local.getUTCMonth()]} ${local.getUTCFullYear()}`;
  return `${day} ${local.toISOString().slice(-13, -5)} ${zone}`;
}
