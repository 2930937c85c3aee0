/** The store's tables. docs/stored-data.md says what each holds. */

export const APPLICATION_ID = 0x70646573;
/** Of the kept tables. Raising it needs a migration. */
export const STORE_VERSION = 1;
/** Raise it when a derived table, or the code that fills one, changes: they are then made anew. */
export const DERIVED_VERSION = 2;

export const KEPT_TABLES = [
  'mails',
  'dictionaries',
  'names',
  'facts',
  'settings',
  'signatures',
  'tracked',
  'removed',
  'batches',
  'outbox',
];

export const IS_RECORD = "name >= 'applied:' AND name < 'applied;'";

export const IS_LINK = "name >= 'link:' AND name < 'link;'";

export const KEPT_SCHEMA = `
  CREATE TABLE mails (
    row INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, added INTEGER NOT NULL,
    dictionary TEXT, details TEXT NOT NULL, original BLOB NOT NULL, raw BLOB);
  CREATE TABLE dictionaries (id TEXT PRIMARY KEY, bytes BLOB NOT NULL);
  CREATE TABLE names (name TEXT PRIMARY KEY, mail INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE facts (mail TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, at INTEGER NOT NULL, UNIQUE (mail, name));
  CREATE INDEX records ON facts (mail) WHERE ${IS_RECORD};
  CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
  CREATE TABLE signatures (mail TEXT PRIMARY KEY, signer TEXT, fingerprint TEXT, verdicts TEXT NOT NULL);
  CREATE INDEX signers ON signatures (signer) WHERE signer NOT NULL;
  CREATE INDEX keys ON signatures (fingerprint) WHERE fingerprint NOT NULL;
  CREATE TABLE tracked (message_id TEXT, source TEXT, note TEXT NOT NULL, PRIMARY KEY (message_id, source)) WITHOUT ROWID;
  CREATE TABLE removed (name TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE batches (id INTEGER PRIMARY KEY AUTOINCREMENT, details TEXT NOT NULL);
  CREATE TABLE outbox (row INTEGER PRIMARY KEY, batch INTEGER NOT NULL, state TEXT NOT NULL, details TEXT NOT NULL, content BLOB NOT NULL);
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${STORE_VERSION};
`;

export const DERIVED_SCHEMA = `
  CREATE TABLE progress (name TEXT PRIMARY KEY, value NOT NULL);
  CREATE TABLE unindexed (mail INTEGER PRIMARY KEY);
  CREATE TABLE ungrouped (mail INTEGER PRIMARY KEY);
  CREATE TABLE unmatched (mail INTEGER PRIMARY KEY);

  CREATE TABLE entries (mail INTEGER PRIMARY KEY, entry TEXT NOT NULL);
  CREATE TABLE ties (key INTEGER, mail INTEGER, PRIMARY KEY (key, mail)) WITHOUT ROWID;
  CREATE VIRTUAL TABLE words USING fts5 (text, content = '', contentless_delete = 1, tokenize = 'unicode61 remove_diacritics 2');

  CREATE TABLE topics (
    row INTEGER PRIMARY KEY, id TEXT NOT NULL, is_series, title TEXT, sender TEXT, email TEXT, people TEXT, prefixes TEXT,
    total, present, reviewed, is_nacked, reviewer_spoke, last, last_dated, patches TEXT, pull TEXT,
    is_mine DEFAULT 0, is_archived DEFAULT 0, snoozed_until DEFAULT 0, labels TEXT DEFAULT '[]',
    unread DEFAULT 0, unread_replies DEFAULT 0, landed DEFAULT 0, changed DEFAULT 0, reverted DEFAULT 0);
  CREATE INDEX topics_by_date ON topics (last_dated);
  CREATE INDEX topics_by_pull ON topics (pull) WHERE pull NOT NULL;
  CREATE INDEX IF NOT EXISTS links ON facts (mail) WHERE ${IS_LINK};
  CREATE TABLE pulled (id TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE layouts (topic INTEGER PRIMARY KEY, standing TEXT NOT NULL, layout TEXT NOT NULL);
  CREATE TABLE paths (topic INTEGER, path TEXT, PRIMARY KEY (topic, path)) WITHOUT ROWID;
  CREATE TABLE placed (
    mail INTEGER PRIMARY KEY, topic INTEGER NOT NULL, id TEXT NOT NULL, shown_as TEXT NOT NULL, sender TEXT,
    is_reply, is_news, is_current, message_id TEXT);
  CREATE INDEX placed_by_message ON placed (message_id) WHERE message_id NOT NULL;
  CREATE INDEX placed_by_topic ON placed (topic);

  CREATE TABLE patches (mail INTEGER PRIMARY KEY, id TEXT NOT NULL, time INTEGER, print TEXT NOT NULL);
  CREATE INDEX patches_by_time ON patches (time);
  CREATE TABLE patch_clues (key INTEGER, mail INTEGER, PRIMARY KEY (key, mail)) WITHOUT ROWID;
  CREATE TABLE commits (row INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, is_revert, print TEXT NOT NULL);
  CREATE INDEX reverts ON commits (row) WHERE is_revert;
  CREATE TABLE commit_clues (key INTEGER, row INTEGER, PRIMARY KEY (key, row)) WITHOUT ROWID;
  CREATE TABLE watched (id TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE claims (commit_id TEXT, mail INTEGER, claim TEXT NOT NULL, PRIMARY KEY (commit_id, mail)) WITHOUT ROWID;
  CREATE TABLE landed (id TEXT PRIMARY KEY, commit_id TEXT NOT NULL, landing TEXT NOT NULL) WITHOUT ROWID;
  CREATE INDEX landed_by_commit ON landed (commit_id);
  CREATE TABLE forecasts (stamp TEXT, patches TEXT, verdict, count, findings, PRIMARY KEY (stamp, patches)) WITHOUT ROWID;
  CREATE TABLE checked (id TEXT PRIMARY KEY, stamp TEXT NOT NULL, warn INTEGER NOT NULL, fail INTEGER NOT NULL, findings TEXT NOT NULL);
  CREATE TABLE builds (key TEXT PRIMARY KEY, result TEXT NOT NULL, output TEXT NOT NULL);

  INSERT INTO progress VALUES ('version', ${DERIVED_VERSION});
  INSERT INTO unindexed SELECT row FROM mails;
`;
