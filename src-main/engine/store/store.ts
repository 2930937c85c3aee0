/** Opens a store, and makes its derived tables anew when they are old or damaged. */
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { type Share, makeFolder, statIfPresent } from '../files';
import { Problem } from '../problem';
import { Damage, Database } from './database';
import {
  APPLICATION_ID,
  DERIVED_SCHEMA,
  DERIVED_VERSION,
  KEPT_SCHEMA,
  KEPT_TABLES,
  STORE_VERSION,
} from './schema';

export const STORE_FILE = 'store.sqlite';

const CACHE_KIBIBYTES = 24 * 1024;
const TRIES_TO_CREATE = 100;

export class Store {
  /** The user's addresses, in lower case. */
  me: string[] = [];

  private constructor(readonly db: Database) {}

  /** One that is damaged, or from a newer release, is refused and left as it is. */
  static open(folder: string, share?: Share): Store {
    const path = join(folder, STORE_FILE);
    if (!statIfPresent(path)) {
      makeFolder(folder, share);
      // SQLite gives its other files the permissions of this one.
      closeSync(openSync(path, 'a'));
      share?.(path);
    }
    return Store.prepared(new Database(path));
  }

  /** Lets mail be read where nothing can be stored. */
  static inMemory(): Store {
    return Store.prepared(new Database(':memory:'));
  }

  private static prepared(db: Database): Store {
    const store = new Store(db);
    try {
      if (store.isNew()) store.create();
      db.exec(
        `PRAGMA synchronous = FULL; PRAGMA cache_size = -${CACHE_KIBIBYTES}; PRAGMA journal_size_limit = ${2 ** 24}`,
      );
      if (!store.hasCurrentIndex()) store.dropIndex();
      return store;
    } catch (error) {
      db.close();
      throw error;
    }
  }

  /** Counts the changes to mail and to the user's work, whoever made them. */
  get revision(): number {
    return this.setting<number>('revision') ?? 0;
  }

  /** Changes when another connection has written. */
  get othersWrites(): number {
    return this.db.value<number>('PRAGMA data_version') ?? 0;
  }

  /** A transaction that other windows are to notice. */
  change<T>(work: () => T): T {
    return this.db.write(() => {
      this.db.run("INSERT INTO settings VALUES ('revision', 1) ON CONFLICT DO UPDATE SET value = value + 1");
      return work();
    });
  }

  setting<T>(name: string): T | undefined {
    const json = this.db.value<string>('SELECT value FROM settings WHERE name = ?', name);
    return json === undefined ? undefined : this.db.parse<T>(json);
  }

  /** `undefined` removes it. */
  set(name: string, value: unknown): void {
    if (value === undefined) this.db.run('DELETE FROM settings WHERE name = ?', name);
    else
      this.db.run(
        'INSERT INTO settings VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value',
        name,
        JSON.stringify(value),
      );
  }

  /** How far the derived tables are. */
  progress(name: string): string | undefined {
    return this.db.value<string>('SELECT value FROM progress WHERE name = ?', name);
  }

  noteProgress(name: string, value: string): void {
    this.db.run('INSERT OR REPLACE INTO progress VALUES (?, ?)', name, value);
  }

  /** Empties all that is derived. `catchUp` fills it again. Throws if the mail or the user's work is damaged. */
  dropIndex(): void {
    const { db } = this;
    for (const table of KEPT_TABLES) {
      const verdict = db.value<string>(`PRAGMA quick_check(${table})`) ?? '';
      if (verdict !== 'ok')
        throw new Damage(db.path, verdict.split('\n').find((line) => !line.startsWith('***')) ?? '');
    }
    db.forgetAllBut([...KEPT_TABLES, 'sqlite_sequence']);
    this.change(() => this.hasTable('progress') || db.exec(DERIVED_SCHEMA));
  }

  /** Leaves all in the one file, for whoever copies it, unless another program is busy with it. */
  close(): void {
    try {
      this.db.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // What is in the log stays there, and is as safe.
    }
    this.db.close();
  }

  private hasTable(name: string): boolean {
    return this.db.value('SELECT 1 FROM sqlite_schema WHERE name = ?', name) !== undefined;
  }

  private isNew(): boolean {
    const { db } = this;
    const {
      version = 0,
      application,
      tables,
    } = db.get<Record<string, number>>(
      `SELECT user_version version, application_id application, (SELECT count(*) FROM sqlite_schema) tables
         FROM pragma_user_version, pragma_application_id`,
    ) ?? {};
    if (version > STORE_VERSION)
      throw new Problem('state', `${db.path} was written by a newer patchdesk`, [
        'Update patchdesk to use it.',
      ]);
    if (version === 0 && tables === 0) return true;
    if (application !== APPLICATION_ID || version !== STORE_VERSION)
      throw new Damage(db.path, 'it is no store of patchdesk');
    return false;
  }

  private create(): void {
    // Changing the journal's mode does not wait for another program that is doing the same.
    for (let tries = 1; ; tries++) {
      try {
        this.db.exec('PRAGMA page_size = 32768; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL');
        break;
      } catch (error) {
        if (!(error instanceof Problem) || error.kind !== 'locked' || tries === TRIES_TO_CREATE) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      }
    }
    this.db.write(() => this.isNew() && this.db.exec(KEPT_SCHEMA + DERIVED_SCHEMA));
  }

  private hasCurrentIndex(): boolean {
    try {
      return Number(this.progress('version')) === DERIVED_VERSION;
    } catch (error) {
      if (error instanceof Damage) return false;
      throw error;
    }
  }
}
