/** Work that was about to be overwritten, as commits under `refs/patchdesk/kept/`. See docs/stored-data.md. */
import { type ByteString, fromText } from '../bytes';
import { type DiskFile, contentOnDisk } from '../git/disk';
import { type ObjectStore, withObjectStore } from '../git/object-store';
import { type RefUpdate, treeOf, updateRefs } from '../git/refs';
import type { Repository } from '../git/repository';
import { type PathChange, type TreeEdits, diffTrees, overlayTree } from '../git/trees';
import { serializeCommit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import { Problem } from '../problem';

export const KEPT_REFS = 'refs/patchdesk/kept/';

const FORMAT_VERSION = 1;
const DEFAULT_DAYS = 90;
const SECONDS_A_DAY = 24 * 60 * 60;

export interface KeptWork {
  /** Below `KEPT_REFS`. Names sort by time. */
  name: string;
  commit: ObjectId;
  seconds: number;
  /** What was about to throw it away. */
  occasion: string;
  /** The work is what differs from this commit. Absent on an unborn branch. */
  base?: ObjectId;
  /** The mail at which the run stood. */
  mailId?: string;
  version: number;
}

export type KeptListener = (kept: KeptWork, paths: RepoPath[]) => void;

/** Why work is kept, and who hears of it before anything is overwritten. */
export interface Keeping {
  occasion: ByteString;
  mailId?: string;
  onKept?: KeptListener;
}

export interface Unheld {
  head: ObjectId | undefined;
  /** `head`, or an ancestor if the commits after that are work too. */
  base: ObjectId | undefined;
  /** Versions that only the index has. */
  staged?: TreeEdits;
  /** They are kept to the byte, with no filter. */
  files: DiskFile[];
}

/** Does nothing if there is nothing to keep. When it returns, the work is on the disk. */
export async function keepWork(repository: Repository, unheld: Unheld, keeping: Keeping): Promise<void> {
  const { head, base, staged, files } = unheld;
  if (files.length === 0 && !staged?.size && base === head) return;
  const git = repository.git.configured({ 'core.fsync': 'all', 'core.hooksPath': '/dev/null' });
  const durable = { ...repository, git };
  const now = new Date();
  const seconds = Math.floor(now.getTime() / 1000);
  const expired = await expiredRefs(repository, seconds);
  const commit = await withObjectStore(durable, (store) => commitWork(store, unheld, keeping, seconds));
  const name = now.toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
  await updateRefs(durable, [{ ref: KEPT_REFS + name, to: commit, expected: null }], 'kept');

  const kept = await findKept(repository, name);
  const changes = await withObjectStore(repository, (store) => keptFiles(store, kept));
  keeping.onKept?.(
    kept,
    changes.map(({ path }) => path),
  );
  // What cannot expire now will the next time.
  if (expired.length > 0) await updateRefs(durable, expired, 'expired').catch(() => undefined);
}

async function commitWork(
  store: ObjectStore,
  { head, base, staged, files }: Unheld,
  { occasion, mailId }: Keeping,
  seconds: number,
): Promise<ObjectId> {
  const identity = { name: 'patchdesk', email: 'patchdesk@localhost', time: { seconds, zone: '+0000' } };
  let [parent, tree] = [head, await treeOf(store.repository, head)];
  const commit = async (edits: TreeEdits, message: ByteString): Promise<ObjectId> => {
    tree = await overlayTree(store, tree, edits);
    const parents = parent ? [parent] : [];
    return store.add(
      'commit',
      serializeCommit({ tree, parents, author: identity, committer: identity, message }),
    );
  };
  if (staged?.size) parent = await commit(staged, 'What was staged\n');

  const onDisk: TreeEdits = new Map();
  for (const { path, location, mode } of files) {
    const content = contentOnDisk(location);
    if (content) onDisk.set(path, { mode, id: store.add('blob', content) });
  }
  const trailers = [`Version: ${FORMAT_VERSION}`, base && `Base: ${base}`, mailId && `Mail: ${mailId}`];
  const title = occasion.replace(/[\0-\x1f]/g, ' ');
  const tip = await commit(onDisk, `${title}\n\n${fromText(trailers.filter(Boolean).join('\n'))}\n`);
  await store.flush();
  return tip;
}

async function expiredRefs(repository: Repository, now: number): Promise<RefUpdate[]> {
  const setting = repository.config.string('patchdesk.keptDays') ?? String(DEFAULT_DAYS);
  // A value that cannot be read must not cost anybody their work, so it means "for ever", as 0 does.
  const days = /^[1-9]\d*$/.test(setting) ? Number(setting) : Infinity;
  return (await listKept(repository))
    .filter(({ seconds, version }) => version === FORMAT_VERSION && now - seconds > days * SECONDS_A_DAY)
    .map(({ name, commit }) => ({ ref: KEPT_REFS + name, expected: commit }));
}

/** Newest first. */
export async function listKept({ git }: Repository): Promise<KeptWork[]> {
  const format = '%(refname:lstrip=3)%00%(objectname)%00%(committerdate:unix)%00%(subject)%00%(body)%00';
  const output = await git.line(['for-each-ref', '--sort=-refname', `--format=${format}`, KEPT_REFS]);
  return `${output}\n`
    .split('\0\n')
    .slice(0, -1)
    .map((record) => {
      const [name = '', commit = '', seconds, occasion = '', body = ''] = record.split('\0');
      const field = (key: string): string | undefined => new RegExp(`^${key}: (\\w+)$`, 'm').exec(body)?.[1];
      const [base, mailId, version] = [field('Base'), field('Mail'), Number(field('Version'))];
      return { name, commit, seconds: Number(seconds), occasion, base, mailId, version };
    });
}

/** `name` may be the whole ref. */
export async function findKept(repository: Repository, name: string): Promise<KeptWork> {
  const kept = (await listKept(repository)).find((own) => [own.name, KEPT_REFS + own.name].includes(name));
  if (kept?.version === FORMAT_VERSION) return kept;
  if (kept) {
    throw new Problem('state', `${KEPT_REFS}${kept.name} was not written by this release of patchdesk`, [
      `"git show ${KEPT_REFS}${kept.name}" shows it.`,
    ]);
  }
  throw new Problem('usage', `no kept work is named ${name}`, [
    { terminal: '"patchdesk am --kept" lists what there is.', window: 'It has expired, or was deleted.' },
  ]);
}

/** The files and links that bringing it back writes. */
export async function keptFiles(store: ObjectStore, { base, commit }: KeptWork): Promise<PathChange[]> {
  const [from, to] = await Promise.all([base, commit].map((id) => treeOf(store.repository, id)));
  return (await diffTrees(store, from, to)).filter(({ after }) => after && after.mode !== MODE.gitlink);
}
