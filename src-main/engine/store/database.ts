/** One SQLite file, with its failures put into words. */
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import { Problem } from '../problem';

export type Value = string | number | Uint8Array | null;

const WAIT_FOR_WRITER_MILLISECONDS = 60_000;
const MOST_STATEMENTS_KEPT = 200;
const [BUSY, READ_ONLY, IO_ERROR, CORRUPT, FULL, CANNOT_OPEN, NOT_A_DATABASE] = [5, 8, 10, 11, 13, 14, 26];

export class Damage extends Problem {
  constructor(path: string, cause: string) {
    super('state', `${path} is damaged: ${cause}`, [
      'It was left as it is. Move it away to start a new store.',
    ]);
  }
}

function explained(error: unknown, path: string): unknown {
  if (!(error instanceof Error) || error instanceof Problem) return error;
  const code = 'errcode' in error ? Number(error.errcode) & 0xff : undefined;
  const { message } = error;
  const failure = (what: string, hint: string): Problem => new Problem('system', `${path} ${what}`, [hint]);
  if (
    code === CORRUPT ||
    code === NOT_A_DATABASE ||
    /no such (table|column)|malformed|invalid fts5|vtable constr/.test(message)
  )
    return new Damage(path, message);
  if (code === FULL)
    return failure('could not be written: the disk is full', 'Free some space and try again.');
  if (code === IO_ERROR)
    return failure(
      `could not be read or written: ${message}`,
      'The disk may be full. Free some space and try again.',
    );
  if (code === READ_ONLY || code === CANNOT_OPEN || /unable to open/.test(message))
    return failure('cannot be opened for writing', 'Check the permissions of that file and its folder.');
  if (code === BUSY)
    return new Problem('locked', `${path} is being written by another program`, [
      'Try again when that has finished.',
    ]);
  return error;
}

export class Database {
  private readonly connection: DatabaseSyncInstance;
  private readonly statements = new Map<string, StatementSyncInstance>();

  constructor(readonly path: string) {
    this.connection = this.explaining(
      () => new DatabaseSync(path, { timeout: WAIT_FOR_WRITER_MILLISECONDS }),
    );
  }

  exec(sql: string): void {
    this.explaining(() => this.connection.exec(sql));
  }

  /** Gives how many rows it changed. */
  run(sql: string, ...values: Value[]): number {
    return this.explaining(() => Number(this.statement(sql).run(...values).changes));
  }

  /** Gives the new row's number. */
  insert(sql: string, ...values: Value[]): number {
    return this.explaining(() => Number(this.statement(sql).run(...values).lastInsertRowid));
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.explaining(() => this.statement(sql).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of each row. */
  column<T extends Value>(sql: string, ...values: Value[]): T[] {
    return this.all<Record<string, T>>(sql, ...values).map((row) => Object.values(row)[0] as T);
  }

  value<T extends Value>(sql: string, ...values: Value[]): T | undefined {
    return this.column<T>(sql, ...values)[0] ?? undefined;
  }

  /** For JSON that we have stored. */
  parse<T>(json: string): T {
    try {
      return JSON.parse(json) as T;
    } catch {
      throw new Damage(this.path, 'a row cannot be read');
    }
  }

  /** All of `work` or none of it. It is on the disk when this returns. */
  write<T>(work: () => T): T {
    return this.inTransaction('BEGIN IMMEDIATE', work);
  }

  /** For what may be lost with the power, though not with the program. It does not wait for the disk. */
  lightly<T>(work: () => T): T {
    this.exec('PRAGMA synchronous = NORMAL');
    try {
      return work();
    } finally {
      this.exec('PRAGMA synchronous = FULL');
    }
  }

  /** `work` sees one state, whoever writes meanwhile. */
  read<T>(work: () => T): T {
    return this.inTransaction('BEGIN', work);
  }

  /** Forgets tables without reading them, as damaged ones need. The copy that VACUUM makes leaves their pages out. */
  forgetAllBut(tables: string[]): void {
    this.statements.clear();
    this.connection.enableDefensive(false);
    try {
      this.exec('PRAGMA writable_schema = ON');
      this.run(
        'DELETE FROM sqlite_schema WHERE tbl_name NOT IN (SELECT value FROM json_each(?))',
        JSON.stringify(tables),
      );
      this.exec('PRAGMA writable_schema = RESET; VACUUM');
    } finally {
      this.connection.enableDefensive(true);
    }
  }

  close(): void {
    this.statements.clear();
    if (this.connection.isOpen) this.connection.close();
  }

  private inTransaction<T>(begin: string, work: () => T): T {
    if (this.explaining(() => this.connection.isTransaction)) return work();
    this.exec(begin);
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } finally {
      // After a full disk SQLite may have rolled back by itself.
      if (this.connection.isTransaction) this.exec('ROLLBACK');
    }
  }

  private statement(sql: string): StatementSyncInstance {
    if (this.statements.size > MOST_STATEMENTS_KEPT) this.statements.clear();
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private explaining<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw explained(error, this.path);
    }
  }
}

/** Stands where SQL wants a list. Bind it to `listOf` the values. */
export const LIST = '(SELECT value FROM json_each(?))';

export const listOf = (values: Iterable<string | number>): string => JSON.stringify([...values]);
