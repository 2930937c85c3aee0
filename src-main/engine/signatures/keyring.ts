/** Where patatt and b4 keep public keys. The first place that has a signer's key counts. */
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { makeFolder, readIfPresent, statIfPresent, writeAtomically } from '../files';
import type { Repository, Surroundings } from '../git/repository';
import type { Git } from '../git/runner';
import { sha256 } from './wire';

export interface KeyName {
  algorithm: string;
  signer: string;
  selector: string;
}

export interface FoundKey {
  key: Buffer;
  /** For display. */
  place: string;
}

const IN_TREE = ['ref:::.keys', 'ref:::.local-keys'];

export const dataHome = (): string => process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share');
const ownFolder = (): string => join(dataHome(), 'b4', 'keyring');

const escaped = (part: string): string =>
  part
    .toLowerCase()
    .replace(
      /[^\w.~-]|^\.(?=\.?$)/g,
      (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`,
    );

function pathOf({ algorithm, signer, selector }: KeyName): string {
  const at = signer.lastIndexOf('@');
  return [algorithm, signer.slice(at + 1), signer.slice(0, Math.max(at, 0)), selector].map(escaped).join('/');
}

/** Gives the file. b4 reads it too. */
export function storeKey(name: KeyName, key: Buffer): string {
  const file = join(ownFolder(), pathOf(name));
  makeFolder(dirname(file));
  writeAtomically(file, key);
  return file;
}

const fileAt = (path: string): Buffer | undefined => {
  const real = statIfPresent(path);
  return real && !real.isDirectory() ? readIfPresent(path) : undefined;
};

async function blobAt(git: Git, name: string): Promise<Buffer | undefined> {
  const { stdout } = await git.offline.attempt(['cat-file', '--batch', '--follow-symlinks'], {
    input: `${name}\n`,
  });
  const header = /^[0-9a-f]+ blob \d+\n/.exec(stdout.toString('latin1', 0, 100))?.[0];
  return header ? stdout.subarray(header.length, -1) : undefined;
}

export class Keyring {
  private readonly found = new Map<string, Promise<FoundKey | undefined>>();
  private readonly places: string[];

  constructor(
    readonly surroundings: Surroundings,
    private readonly repository: Repository | undefined,
  ) {
    const { config } = surroundings;
    this.places = [
      ...[...config.all('b4.keyringsrc'), ...config.all('patatt.keyringsrc')].flatMap((place) => place ?? []),
      ...[...IN_TREE, 'ref::refs/meta/keyring:'],
      ...[ownFolder(), join(dataHome(), 'patatt', 'public')],
    ];
  }

  /** A series must not bring the key that vouches for it, so a folder among its `touched` paths is passed over. */
  find(name: KeyName, touched: string[]): Promise<FoundKey | undefined> {
    const places = this.places.filter((place) => {
      const folder = this.folderInTree(place)?.toLowerCase();
      const isInside = (path: string): boolean => `${path.toLowerCase()}/`.startsWith(`${folder}/`);
      return folder === undefined || !touched.some((path) => folder === '' || isInside(path));
    });
    const memo = JSON.stringify([pathOf(name), places]);
    const found = this.found.get(memo) ?? this.firstIn(places, pathOf(name));
    this.found.set(memo, found);
    return found;
  }

  private folderInTree(place: string): string | undefined {
    const [, ref, folder = ''] = /^ref::([^:]*):(.*)$/.exec(place) ?? [];
    if (ref !== undefined) return ref.startsWith('refs/meta/') ? undefined : folder.replace(/\/$/, '');
    const [root, path] = [this.repository?.root, this.expanded(place)];
    return root && path.startsWith(join(root, '/'))
      ? path.slice(root.length + 1).replaceAll('\\', '/')
      : undefined;
  }

  private expanded(path: string): string {
    return resolve(this.repository?.root ?? homedir(), path.replace(/^~(?=\/|$)/, homedir()));
  }

  private async firstIn(places: string[], path: string): Promise<FoundKey | undefined> {
    const hash = sha256(path).toString('hex');
    for (const place of places)
      for (const name of [path, `by-hash/${hash.slice(0, 2)}/${hash.slice(2)}`]) {
        const key = await this.read(place, name);
        if (key) return { key, place: place.replace(/^ref:+|:$/g, '') };
      }
    return undefined;
  }

  /** A place is a folder, or `ref:REPOSITORY:REF:FOLDER`, where this repository and its branch may be left out. */
  private async read(place: string, name: string): Promise<Buffer | undefined> {
    const [, other, ref, folder] = /^ref:((?:[A-Z]:)?[^:]*):([^:]*):(.*)$/.exec(place) ?? [];
    if (folder === undefined) return fileAt(join(this.expanded(place), name));
    const root = other ? this.expanded(other) : this.repository?.root;
    if (!root || !statIfPresent(root)) return undefined;
    const git = other
      ? this.surroundings.git.with({ GIT_DIR: undefined, GIT_WORK_TREE: undefined }, root)
      : (this.repository as Repository).git;
    const path = folder ? `${folder.replace(/\/$/, '')}/${name}` : name;
    return (await blobAt(git, `${ref || 'HEAD'}:${path}`)) ?? (ref ? undefined : fileAt(join(root, path)));
  }
}
