/** A Patchwork project as a source: its states and checks, the mail that no other source has, and accepting what has landed. */
import type { PatchworkCheck, PatchworkNote, Source } from '../../../shared/sources';
import { Problem } from '../problem';
import { type Login, withLogin } from './credentials';
import { DAY, type Estimate, type Intake, nowInSeconds, startOf } from './intake';
import { shownAddress } from './links';
import { type ListedPatch, PatchworkApi, fieldOf, listedPatch, numberOf, textOf } from './patchwork-api';
import { readPatch, readSeries } from './patchwork-pages';
import { urlIn } from './settings';
import { type Web, unlessNotFound } from './web';

interface Cursor {
  /** The date of the newest patch that has been listed. */
  newest?: number;
  /** From when on the events are still to be read. */
  eventsFrom?: number;
}

/** What the store knows. Message-IDs have no brackets. */
export interface Tracking {
  hasMail(messageId: string): boolean;
  noteOf(messageId: string): PatchworkNote | undefined;
  note(messageId: string, note: PatchworkNote): void;
  /** The tracked patches that have landed, of the newest versions alone. */
  landed(): Promise<{ messageId: string; commit: string; note: PatchworkNote }[]>;
}

const OVERLAP = 2 * DAY;
const CLOCKS_DIFFER = 3600;
const NEEDING_ACTION = ['new', 'under-review'];

const stamp = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(0, 19);

function placeOf(web: Web, location: string): { api: PatchworkApi; project: string } {
  const url = new URL(location);
  const [, root = '', project = ''] = /^(.*?)\/project\/([^/]+)/.exec(url.pathname) ?? [];
  const base = Object.assign(url, { pathname: `${root}/`, search: '' });
  return { api: new PatchworkApi(web, base), project: decodeURIComponent(project) };
}

/** Patchwork keeps every post, and the latest for each context counts. */
async function checksOf(api: PatchworkApi, patch: number): Promise<PatchworkCheck[]> {
  const posts: unknown[] = [];
  for await (const page of api.list(`patches/${patch}/checks/`)) posts.push(...page);
  posts.sort((first, second) => (numberOf(first) ?? 0) - (numberOf(second) ?? 0));
  const checks = posts.map((post) => ({
    ...{
      context: textOf(post, 'context'),
      state: textOf(post, 'state'),
      description: textOf(post, 'description'),
    },
    link: /^https?:\/\/\S+$/.exec(textOf(post, 'target_url'))?.[0],
  }));
  return [...new Map(checks.map((check) => [check.context, check])).values()];
}

export async function syncPatchwork(
  web: Web,
  source: Source,
  intake: Intake<Cursor>,
  tracking: Tracking,
): Promise<void> {
  const { api, project } = placeOf(web, source.location);
  const started = nowInSeconds() - CLOCKS_DIFFER;
  const cursor = { eventsFrom: started, ...intake.cursor };
  const taken = new Set<number>();

  async function track(
    { id, messageId, state, check, series }: ListedPatch,
    hasNewChecks: boolean,
  ): Promise<void> {
    if (!messageId) return;
    if (!tracking.hasMail(messageId) && !taken.has(series ?? -id)) {
      taken.add(series ?? -id);
      await intake.take(
        (await unlessNotFound(series ? readSeries(api, series, true) : readPatch(api, id))) ?? [],
      );
    }
    const known = tracking.noteOf(messageId)?.checks;
    const checks =
      hasNewChecks || (!known?.length && check !== 'pending') ? await checksOf(api, id) : (known ?? []);
    tracking.note(messageId, { patch: id, state, checks, link: shownAddress(api.page(`patch/${id}/`)) });
  }

  // An unknown project lists nothing, as a quiet one does.
  if (!intake.cursor) await api.get(`projects/${encodeURIComponent(project)}/`);
  const since = stamp(Math.max(startOf(source.since), (cursor.newest ?? 0) - OVERLAP));
  for await (const page of api.list('patches/', { project, since, order: 'date' })) {
    for (const patch of page.map(listedPatch)) {
      await track(patch, false);
      const time = Date.parse(`${patch.date.slice(0, 19)}Z`) / 1000;
      if (time <= nowInSeconds()) cursor.newest = Math.max(cursor.newest ?? 0, time);
    }
    await intake.reached(cursor);
  }

  const changed = new Map<number, boolean>();
  for await (const page of intake.cursor
    ? api.list('events/', { project, since: stamp(cursor.eventsFrom) })
    : [])
    for (const event of page) {
      const [id, category] = [
        numberOf(fieldOf(fieldOf(event, 'payload'), 'patch')),
        textOf(event, 'category'),
      ];
      if (id && /^(patch-created|patch-state-changed|check-created)$/.test(category))
        changed.set(id, category === 'check-created' || (changed.get(id) ?? false));
    }
  for (const [id, hasNewChecks] of changed) {
    const patch = listedPatch(await unlessNotFound(api.get(`patches/${id}/`)));
    if (patch.date >= stamp(startOf(source.since))) await track(patch, hasNewChecks);
  }
  await intake.reached({ ...cursor, eventsFrom: started });
  if (source.accepts) await acceptLanded(api, intake.isRequested, tracking);
}

async function acceptLanded(api: PatchworkApi, isRequested: boolean, tracking: Tracking): Promise<void> {
  const due = (await tracking.landed()).filter(({ note }) => NEEDING_ACTION.includes(note.state));
  if (due.length === 0) return;
  const { config } = api.web.surroundings;
  const { protocol, hostname, host, origin } = api.base;
  if (protocol !== 'https:' && !/^(127\.[\d.]+|localhost|\[::1\])$/.test(hostname))
    throw new Problem('login', `no token is sent to ${host}, since its address is not https://`);
  const accepted = config.string('b4.pw-accept-state') ?? 'accepted';

  const accept = async ({ password }: Pick<Login, 'password'>): Promise<void> => {
    for (const { messageId, commit, note } of due) {
      // Someone may have decided otherwise meanwhile.
      let patch = listedPatch(await unlessNotFound(api.get(`patches/${note.patch}/`)));
      if (patch.messageId !== messageId) continue;
      if (NEEDING_ACTION.includes(patch.state)) {
        const headers = { Authorization: `Token ${password}`, 'Content-Type': 'application/json' };
        const body = JSON.stringify({ state: accepted, commit_ref: commit });
        patch = listedPatch(await api.get(`patches/${note.patch}/`, {}, { method: 'PATCH', headers, body }));
      }
      tracking.note(messageId, { ...note, state: patch.state });
    }
  };
  const key = urlIn(config.string('b4.pw-url') ?? '')?.origin === origin && config.string('b4.pw-key');
  await (key ? accept({ password: key }) : withLogin(api.web, tokenPlace(api.base), isRequested, accept));
}

/** Where `git credential` keeps the token. Its user's name sets it apart from a password for the same host. */
export const tokenPlace = ({
  protocol,
  host,
}: URL): { protocol: string; host: string; username: string } => ({
  ...{ protocol: protocol.slice(0, -1), host },
  username: 'patchwork-token',
});

export async function estimatePatchwork(web: Web, { location, since }: Source): Promise<Estimate> {
  const { api, project } = placeOf(web, location);
  await api.get(`projects/${encodeURIComponent(project)}/`);
  return { count: await api.count('patches/', { project, since: stamp(startOf(since)) }), noun: 'patch' };
}
