import { homedir } from 'node:os';
import type { SourceTrial, sourcesRequests } from '../../../shared/api/sources';
import type { Added } from '../../../shared/queue';
import { type Source, kindOf } from '../../../shared/sources';
import type { Repository } from '../../engine/git/repository';
import { Problem } from '../../engine/problem';
import {
  addSource,
  checkedSource,
  removeSource,
  setAccepting,
  sourceNamed,
  sourcesIn,
} from '../../engine/sources/config';
import { keepPassword, offerPassword } from '../../engine/sources/credentials';
import { estimateImap, loginPlace } from '../../engine/sources/imap';
import { estimateLocal } from '../../engine/sources/local';
import { estimatePatchwork, tokenPlace } from '../../engine/sources/patchwork';
import { estimateArchive } from '../../engine/sources/public-inbox';
import { suggestSources } from '../../engine/sources/suggestions';
import { ownAddresses } from '../../engine/store/desk';
import { findTopic } from '../../engine/store/reading';
import { otherVersions, refetch } from '../../engine/store/refreshing';
import { forgetSource } from '../../engine/store/syncing';
import { notesInTopic } from '../../engine/store/vouching';
import type { Handlers } from '../common/handlers';
import { problemView } from '../common/problems';
import type { Workspace } from '../workspace';
import { fetchLinks, storeFetched, withWeb } from './fetching';

const NOTHING: Added = { mails: 0, known: 0, newSeries: 0, updatedSeries: 0, discussions: 0 };

function sumOf(additions: Added[]): Added {
  const sum = { ...NOTHING };
  for (const added of additions)
    for (const key of ['mails', 'newSeries', 'updatedSeries', 'discussions'] as const) sum[key] += added[key];
  return sum;
}

/** An IMAP password is kept once it has worked. A token is not tried until there is something to accept. */
async function takePassword(
  repository: Repository,
  { location }: Source,
  password: string | undefined,
): Promise<void> {
  if (!password) return;
  if (kindOf(location) === 'patchwork')
    return keepPassword(repository, tokenPlace(new URL(location)), password);
  if (kindOf(location) !== 'imap') return;
  const place = loginPlace(new URL(location));
  if (!place.username)
    throw new Problem('usage', 'the address names no user', [
      'Write it as imaps://user@host/Folder, with %40 for an @ in the name.',
    ]);
  offerPassword(place, password);
}

export function sourcesHandlers(workspace: Workspace): Handlers<typeof sourcesRequests> {
  const { queue, syncer } = workspace;
  const repository = (): Repository => workspace.requireRepository();
  /** For work that changes the config, and so must see it afresh before and after. */
  const configuring = <Input>(work: (input: Input) => Promise<void>): ((input: Input) => Promise<void>) =>
    workspace.turns.inTurn(async (input: Input) => {
      await workspace.reopen();
      await work(input);
      await workspace.reopen();
      workspace.notify({ kind: 'sources' });
    });

  async function trySource(given: Source, password: string | undefined): Promise<SourceTrial> {
    const source = checkedSource(given, homedir());
    const kind = kindOf(source.location);
    if (kind === 'imap') await takePassword(repository(), source, password);
    const estimate = { 'public-inbox': estimateArchive, imap: estimateImap, patchwork: estimatePatchwork };
    return {
      source,
      ...(await (kind === 'local'
        ? estimateLocal(source)
        : withWeb(workspace, (web) => estimate[kind](web, source)))),
    };
  }

  return {
    fetchLinks: ({ addresses }) => fetchLinks(workspace, addresses),
    refetchSeries: async ({ seriesId, versions }) =>
      storeFetched(
        workspace,
        await withWeb(workspace, (web) => (versions ? otherVersions : refetch)(web, queue.store, seriesId)),
      ),
    cancelFetching: () => workspace.cancelDownloads(),
    sources: () => syncer.views(),
    suggestedSources: () => suggestSources(repository(), ownAddresses(repository().config)),
    trySource: ({ source, password }) => trySource(source, password),
    addSource: configuring(async ({ source: given, password }) => {
      const source = checkedSource(given, homedir());
      await takePassword(repository(), source, password);
      await addSource(repository(), source);
    }),
    changeSource: configuring(async ({ name, password, accepts }) => {
      await takePassword(repository(), sourceNamed(repository().config, name), password);
      if (accepts !== undefined) await setAccepting(repository(), name, accepts);
    }),
    removeSource: configuring(async ({ name }) => {
      await removeSource(repository(), name);
      await workspace.reopen();
      await syncer.cancel(name);
      forgetSource(queue.store, name);
    }),
    sync: async ({ name }) => {
      const { config } = repository();
      const sources = name === undefined ? sourcesIn(config) : [sourceNamed(config, name)];
      const results = await Promise.allSettled(sources.map((source) => syncer.syncNow(source)));
      return {
        added: sumOf(results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []))),
        problems: results.flatMap((result) =>
          result.status === 'rejected' ? problemView(result.reason) : [],
        ),
      };
    },
    cancelSync: () => syncer.cancel(),
    patchworkNotes: ({ seriesId }) =>
      queue.mending((store) => notesInTopic(store, findTopic(store, seriesId)?.row ?? 0)),
  };
}
