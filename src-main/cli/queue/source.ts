import { type Source, kindOf } from '../../../shared/sources';
import { fromText } from '../../engine/bytes';
import { openRepository } from '../../engine/git/repository';
import { addSource, checkedSource, removeSource, sourcesIn } from '../../engine/sources/config';
import { forgetSource, stateOf } from '../../engine/store/syncing';
import { type Command, UsageError, option, parseArguments, toggle, withoutDashes } from '../arguments';
import { printHints, printLine, writeJson } from '../terminal';
import { withStore } from './with-store';

function listSources(asJson: boolean): Promise<void> {
  return withStore((store, { config }) => {
    const sources = sourcesIn(config).map((source) => {
      const { syncedAt, problem } = stateOf(store, source);
      const synced = syncedAt ? new Date(syncedAt * 1000).toISOString() : null;
      return { ...source, kind: kindOf(source.location), synced, problem: problem?.message };
    });
    if (asJson) writeJson({ sources });
    for (const { name, location, query, since, synced, problem } of asJson ? [] : sources) {
      const facts = [
        query && `query ${query}`,
        since && `since ${since}`,
        problem ?? (synced ? `synced ${synced}` : 'never synced'),
      ];
      printLine(fromText(`${name}\t${location}\t${facts.filter(Boolean).join('; ')}`));
    }
    return Promise.resolve();
  });
}

export async function runSource(args: string[]): Promise<number> {
  const limits: Partial<Source> = {};
  let asJson = false;
  const command: Command = {
    usage: [
      'patchdesk source [list] [--json]',
      'patchdesk source add <name> <location> [--query <query>] [--since <date>] [--accept]',
      'patchdesk source remove <name>',
    ],
    options: [
      option(
        '--query <query>',
        "only the mail that the server's search finds",
        (query) => (limits.query = query),
      ),
      option(
        '--since <date>',
        'no older mail; for a server, 90 days by default',
        (since) => (limits.since = since),
      ),
      toggle('--accept', 'set landed patches to accepted on this Patchwork', (on) => (limits.accepts = on)),
      toggle('--json', 'list as JSON', (on) => (asJson = on)),
    ],
  };
  const [action = 'list', ...words] = withoutDashes(parseArguments(args, command));
  const [name = '', location = ''] = words;
  const wanted = new Map(Object.entries({ list: 0, add: 2, remove: 1, rm: 1 })).get(action);
  if (wanted === undefined) throw new UsageError(`unknown subcommand '${action}'`, command);
  if (words.length !== wanted)
    throw new UsageError(
      `source ${action} takes ${['no more words', 'a name', 'a name and a location'][wanted]}`,
      command,
    );

  if (action === 'list') await listSources(asJson);
  else if (action === 'add') {
    await addSource(
      await openRepository(process.cwd()),
      checkedSource({ name, location, ...limits }, process.cwd()),
    );
    if (process.stderr.isTTY)
      printHints(['"patchdesk sync" fetches its mail, as the window does by itself.']);
  } else
    await withStore(async (store, repository) => {
      await removeSource(repository, name);
      forgetSource(store, name);
    });
  return 0;
}
