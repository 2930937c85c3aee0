import { chmodSync, statSync } from 'node:fs';
import type { Share } from '../files';
import { errorCode } from '../problem';
import { type Config, parseBoolean } from './config';

const SET_GROUP_ID = 0o2000;

/** What `core.sharedRepository` asks for. A word adds to what the umask allows, and a number replaces that. */
export function sharingBy(config: Config): Share | undefined {
  const value = config.all('core.sharedRepository').at(-1);
  if (value === undefined) return undefined;
  const exact = /^0?[67][0-7]{2}$/.test(value ?? '') ? parseInt(value ?? '', 8) & 0o666 : undefined;
  const forAll = /^(all|world|everybody|2)$/.test(value ?? '');
  if (!exact && !forAll && value !== 'group' && !parseBoolean(value)) return undefined;

  return (path) => {
    const stat = statSync(path);
    const bits = exact ?? (stat.mode & 0o666) | (forAll ? 0o664 : 0o660);
    const mode = stat.isDirectory() ? bits | ((bits & 0o444) >> 2) | SET_GROUP_ID : bits;
    try {
      if (mode !== (stat.mode & 0o7777)) chmodSync(path, mode);
    } catch (error) {
      // It is another member's, who has seen to that.
      if (errorCode(error) !== 'EPERM') throw error;
    }
  };
}
