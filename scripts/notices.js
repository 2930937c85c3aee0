// Writes the notices of the packages that a build holds: as text to ship, and as JSON for About.
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** @typedef {import('../shared/api/settings').LibraryNotice} LibraryNotice */

const NOTICE_FILE = /^(licen[cs]e|copying|notice|third-?party-?notices)(?!.*\.[cm]?js$)/i;
const LEGAL_COMMENT = /\/\*[*!](?:(?!\*\/)[^])*?(?:licen[cs]e|copyright)[^]*?\*\//gi;

/**
 * No bundler sees these: they are copied or compiled into a package before it is published.
 * @type {Record<string, string[]>}
 */
const BUILT_INTO = {
  'monaco-editor': ['dompurify', 'marked', '@vscode/diff'],
  '@photostructure/sqlite': ['node-addon-api'],
};

/** @param {string} path */
const textOf = (path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n').trim();

/** @param {string} folder */
const manifestOf = (folder) => JSON.parse(textOf(join(folder, 'package.json')));

/**
 * @param {string} file
 * @returns {string | undefined} the folder of the installed package that holds it
 */
function packageOf(file) {
  const [folder] = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file) ?? [];
  if (!folder || existsSync(join(folder, 'package.json'))) return folder;
  return packageOf(folder.slice(0, folder.lastIndexOf('node_modules')));
}

/** @param {string} name @param {string} from @returns {string} the package's folder, as Node would find it */
function dependencyOf(name, from) {
  const folder = join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  if (dirname(from) === from) throw new Error(`${name} is not installed, so its notice cannot be written`);
  return dependencyOf(name, dirname(from));
}

/** @param {string} folder @param {string[]} files those of it that are bundled @returns {LibraryNotice} */
function noticeOf(folder, files) {
  const { name, version, license, licenses, author } = manifestOf(folder);
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && NOTICE_FILE.test(entry.name))
    .map((entry) => entry.name)
    .sort()
    .map((file) => textOf(join(folder, file)));
  const licence = license?.type ?? license ?? licenses?.[0]?.type;
  if (!licence && texts.length === 0) throw new Error(`${name} is bundled, but states no licence`);
  if (texts.length === 0) {
    const by = author ? `, by ${author.name ?? author}` : '';
    texts.push(
      `The package has no licence file. Its manifest says ${licence}${by}.`,
      ...new Set(files.flatMap((file) => textOf(file).match(LEGAL_COMMENT) ?? [])),
    );
  }
  return { name, version, licence: licence ?? 'See the text', text: texts.join('\n\n') };
}

/** @param {string} folder of the binding @returns {LibraryNotice} */
export function sqliteNotice(folder) {
  const header = textOf(join(folder, 'src', 'upstream', 'sqlite3.h'));
  const [, version] = /^#define SQLITE_VERSION +"(.+)"/m.exec(header) ?? [];
  const [blessing] = /The author disclaims[^]*?than you give\./.exec(header) ?? [];
  if (!version || !blessing) throw new Error("SQLite's header no longer gives its version and its notice");
  return { name: 'SQLite', version, licence: 'Public domain', text: blessing.replace(/^\*\* ?/gm, '') };
}

/** @param {string[]} bundled absolute paths @returns {LibraryNotice[]} */
export function packageNotices(bundled) {
  /** @type {Map<string, string[]>} */
  const packages = new Map();
  for (const file of new Set(bundled)) {
    const folder = packageOf(file);
    if (folder) packages.set(folder, [...(packages.get(folder) ?? []), file]);
  }
  for (const folder of [...packages.keys()])
    for (const name of BUILT_INTO[manifestOf(folder).name] ?? []) {
      const inner = dependencyOf(name, folder);
      packages.set(inner, packages.get(inner) ?? []);
    }
  return Array.from(packages, ([folder, files]) => noticeOf(folder, files));
}

/** @param {string} folder @param {LibraryNotice[]} notices */
export function writeNotices(folder, notices) {
  const sorted = [...new Map(notices.map((notice) => [`${notice.name} ${notice.version}`, notice]))]
    .sort(([one], [other]) => one.localeCompare(other, 'en'))
    .map(([, notice]) => notice);
  const sections = sorted.map(
    ({ name, version, licence, text }) => `${'='.repeat(78)}\n${name} ${version} (${licence})\n\n${text}\n`,
  );
  const opening = 'patchdesk includes these libraries and fonts, each under its own licence.\n';
  writeFileSync(join(folder, 'THIRD-PARTY-NOTICES.txt'), [opening, ...sections].join('\n'));
  writeFileSync(join(folder, 'notices.json'), JSON.stringify(sorted));
}
