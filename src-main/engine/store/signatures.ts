/** The verdicts on stored patches. DKIM's is kept from the first answer, since keys are withdrawn; patatt's follows the keyrings. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { PatattVerdict, Signatures } from '../../../shared/signature';
import type { Repository, Surroundings } from '../git/repository';
import { type LookUp, checkDkim } from '../signatures/dkim';
import { Keyring } from '../signatures/keyring';
import { checkPatatt, trustKeyOf } from '../signatures/patatt';
import { checksDkim, policyIn } from '../signatures/policy';
import { txtLookUp } from '../sources/dns';
import { LIST, listOf } from './database';
import { readStoredLetter, rowNamed } from './mails';
import { gone } from './reading';
import type { Store } from './store';

// An archive's old keys are mostly gone, so its older patches are checked when they are opened.
const MOST_ON_ARRIVAL = 1000;
const AT_A_TIME = 16;

const touchedWith = ({ db }: Store, row: number): string[] =>
  db.column<string>('SELECT path FROM placed JOIN paths USING (topic) WHERE mail = ?', row);

export class SignatureChecker {
  private readonly keyring: Keyring;
  private lookUp: LookUp | undefined;

  constructor(
    private readonly store: Store,
    private readonly surroundings: Surroundings,
    repository: Repository | undefined,
  ) {
    this.keyring = new Keyring(surroundings, repository);
  }

  /** For the rows of mails that have just been added and grouped. Gives whether any is signed. */
  async checkArrivals(rows: number[], signal?: AbortSignal): Promise<boolean> {
    const newest = this.store.db.column<number>(
      `SELECT mail FROM patches WHERE mail IN ${LIST} ORDER BY time DESC LIMIT ${MOST_ON_ARRIVAL}`,
      listOf(rows),
    );
    return (await this.checkRows(newest.reverse(), signal)).some(Boolean);
  }

  /** By each mail's ID. Those that are not signed are left out. */
  async check(ids: string[]): Promise<Record<string, Signatures>> {
    const rows = ids.map((id) => rowNamed(this.store, id) ?? gone('mail'));
    const found = await this.checkRows(rows);
    return Object.fromEntries(ids.flatMap((id, index) => (found[index] ? [[id, found[index]]] : [])));
  }

  /** Trusts the key that the mail carries, and judges its signer's mail afresh. Gives the key's file. */
  async trust(id: string, fingerprint: string, repository: Repository | undefined): Promise<string> {
    const { store } = this;
    const row = rowNamed(store, id) ?? gone('mail');
    const { letter } = readStoredLetter(store, row) ?? gone('mail');
    const file = await trustKeyOf(letter, this.keyring, touchedWith(store, row), fingerprint);
    const same = store.db.column<number>(
      `SELECT row FROM signatures JOIN mails ON mails.id = mail WHERE signer IN (SELECT signer FROM signatures WHERE fingerprint = ?)
       ORDER BY row DESC LIMIT ${MOST_ON_ARRIVAL}`,
      fingerprint,
    );
    // This one's keyring remembers that there was no key.
    await new SignatureChecker(store, this.surroundings, repository).checkRows(same);
    return file;
  }

  private async checkRows(rows: number[], signal?: AbortSignal): Promise<(Signatures | undefined)[]> {
    const all: (Signatures | undefined)[] = [];
    if (policyIn(this.surroundings.config) === 'off') return all;
    for (let start = 0; start < rows.length && !signal?.aborted; start += AT_A_TIME) {
      const judged = await Promise.all(rows.slice(start, start + AT_A_TIME).map((row) => this.judge(row)));
      const keep = (): number =>
        all.push(...judged.map((each) => each && this.keep(each.id, each.signatures)));
      if (judged.some(Boolean)) this.store.db.lightly(() => this.store.db.write(keep));
      else keep();
      await yieldToEvents();
    }
    return all;
  }

  private storedFor(id: string): string | undefined {
    return this.store.db.value<string>('SELECT verdicts FROM signatures WHERE mail = ?', id);
  }

  private async judge(row: number): Promise<{ id: string; signatures: Signatures } | undefined> {
    const { store, surroundings } = this;
    const { letter } = readStoredLetter(store, row) ?? {};
    if (!letter?.id || !/^(x-developer|dkim)-signature:/im.test(letter.original)) return undefined;
    let { dkim } = store.db.parse<Partial<Signatures>>(this.storedFor(letter.id) ?? '{}');
    const checking = checkPatatt(letter, this.keyring, touchedWith(store, row));
    if ((dkim?.verdict ?? 'unanswered') === 'unanswered' && checksDkim(surroundings.config))
      dkim = await checkDkim(letter, (name) => (this.lookUp ??= txtLookUp(surroundings.config))(name));
    return { id: letter.id, signatures: { patatt: await checking, dkim } };
  }

  /** Whether an earlier mail of the same signer held under another key. */
  private hasOtherKey(id: string, { signer = '', fingerprint = '' }: PatattVerdict): boolean {
    return !!this.store.db.value(
      `SELECT 1 FROM signatures WHERE signer = ? AND fingerprint != ?
       AND rowid < coalesce((SELECT min(rowid) FROM signatures WHERE mail = ? OR fingerprint = ?), 1e18)`,
      ...[signer, fingerprint, id, fingerprint],
    );
  }

  private keep(id: string, judged: Signatures): Signatures {
    const { patatt } = judged;
    const isChanged = patatt.trustable && this.hasOtherKey(id, patatt);
    const signatures = isChanged ? { ...judged, patatt: { ...patatt, keyChanged: true } } : judged;
    const [json, holds] = [JSON.stringify(signatures), patatt.verdict === 'good' || patatt.trustable];
    if (json !== this.storedFor(id))
      this.store.change(() =>
        this.store.db.run(
          `INSERT INTO signatures VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE
           SET signer = excluded.signer, fingerprint = excluded.fingerprint, verdicts = excluded.verdicts`,
          ...[id, patatt.signer ?? null, (holds && patatt.fingerprint) || null, json],
        ),
      );
    return signatures;
  }
}
