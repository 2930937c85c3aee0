/** What checks and builds have given, kept so that they need not be run again. */
import { type BuildResult, type CheckTally, type Finding, tallyFindings } from '../../../shared/checks';
import type { Store } from './store';

const BUILDS_KEPT = 300;

/** `stamp` names the commands and the tree that they came from. */
export function saveFindings({ db }: Store, mailId: string, stamp: string, findings: Finding[]): void {
  const { warn, fail } = tallyFindings(findings);
  db.run(
    'INSERT OR REPLACE INTO checked VALUES (?, ?, ?, ?, ?)',
    mailId,
    stamp,
    warn,
    fail,
    JSON.stringify(findings),
  );
}

export function storedFindings({ db }: Store, mailId: string, stamp: string): Finding[] | undefined {
  const json = db.value<string>('SELECT findings FROM checked WHERE id = ? AND stamp = ?', mailId, stamp);
  return json === undefined ? undefined : db.parse<Finding[]>(json);
}

export const forgetFindings = ({ db }: Store, mailId: string): void =>
  void db.run('DELETE FROM checked WHERE id = ?', mailId);

/** Over the patches of a series' newest version: the sum for those that are checked, and the others. */
export function checksOfSeries(
  { db }: Store,
  name: string,
  stamp: string,
): { tally: CheckTally; unchecked: string[] } {
  const rows = db.all<{ id: string; warn: number | null; fail: number | null }>(
    `SELECT patch.id, warn, fail FROM names JOIN placed named USING (mail) JOIN placed patch USING (topic)
     LEFT JOIN checked ON checked.id = patch.id AND stamp = ? WHERE name = ? AND patch.is_current AND patch.id = patch.shown_as`,
    stamp,
    name,
  );
  const sumOf = (column: keyof CheckTally): number => rows.reduce((sum, row) => sum + (row[column] ?? 0), 0);
  return {
    tally: { warn: sumOf('warn'), fail: sumOf('fail') },
    unchecked: rows.filter(({ warn }) => warn === null).map(({ id }) => id),
  };
}

export function saveBuild({ db }: Store, key: string, result: BuildResult, output: string): void {
  db.write(() => {
    const row = db.insert(
      'INSERT OR REPLACE INTO builds VALUES (?, ?, ?)',
      key,
      JSON.stringify(result),
      output,
    );
    db.run('DELETE FROM builds WHERE rowid <= ?', row - BUILDS_KEPT);
  });
}

export function storedBuild({ db }: Store, key: string): BuildResult | undefined {
  const json = db.value<string>('SELECT result FROM builds WHERE key = ?', key);
  return json === undefined ? undefined : db.parse<BuildResult>(json);
}

export const buildOutput = ({ db }: Store, key: string): string =>
  db.value<string>('SELECT output FROM builds WHERE key = ?', key) ?? '';
