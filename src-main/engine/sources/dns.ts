import { Resolver } from 'node:dns/promises';
import type { Config } from '../git/config';
import { Problem, errorCode } from '../problem';

const PATIENCE_MILLISECONDS = 1500;
const SILENCES_BEFORE_GIVING_UP = 3;

/** Looks TXT records up, each name once. A DNS that never answers is soon left alone, so that adding mail works offline. */
export function txtLookUp(config: Config): (name: string) => Promise<string[] | undefined> {
  const resolver = new Resolver({ timeout: PATIENCE_MILLISECONDS, tries: 1 });
  const servers = config.string('b4.attestation-dns-resolvers');
  try {
    if (servers) resolver.setServers(servers.split(/[\s,]+/).filter(Boolean));
  } catch {
    throw new Problem('usage', `invalid value for 'b4.attestation-dns-resolvers': '${servers}'`, [
      'Give IP addresses, with commas between them.',
    ]);
  }
  const answers = new Map<string, Promise<string[] | undefined>>();
  let silences = 0;

  async function ask(name: string): Promise<string[] | undefined> {
    if (silences >= SILENCES_BEFORE_GIVING_UP) return undefined;
    try {
      const records = await resolver.resolveTxt(name);
      silences = -Infinity;
      return records.map((pieces) => pieces.join(''));
    } catch (error) {
      const isAbsent = ['ENOTFOUND', 'ENODATA'].includes(errorCode(error) ?? '');
      silences = isAbsent ? -Infinity : silences + 1;
      return isAbsent ? [] : undefined;
    }
  }
  return (name) => answers.get(name) ?? (answers.set(name, ask(name)).get(name) as ReturnType<typeof ask>);
}
