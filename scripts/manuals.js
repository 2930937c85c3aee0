// Writes man pages and shell completion from what `--help` prints, which is made from each command's table of flags.
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { completions } from './completions.js';

/** @typedef {{ flags: string[], spelled: string, value?: string, needsValue: boolean, help: string }} Flag */
/** @typedef {{ name: string, summary: string, usage: string[], flags: Flag[] }} Command */

const HELP_COLUMN = 34;

/** @param {string} help @returns {Pick<Command, 'usage' | 'flags'>} */
function readHelp(help) {
  const usage = Array.from(help.matchAll(/^(?:usage| {3}or): (.*)/gm), ([, line = '']) => line);
  const rows = help.matchAll(
    new RegExp(`^ {4}(?:(-.*)\\n {${HELP_COLUMN}}|(-.{${HELP_COLUMN - 5}}))(.*)`, 'gm'),
  );
  const flags = Array.from(rows, ([, long, short = '', text = '']) => {
    const spelled = (long ?? short).trim();
    const [, names = '', optional, value] = /^(.*?)(?:(?: |(\[=))<(.*)>\]?)?$/.exec(spelled) ?? [];
    const all = names
      .split(', ')
      .flatMap((name) => [...new Set([name.replace('[no-]', ''), name.replace('[no-]', 'no-')])]);
    return { flags: all, spelled, value, needsValue: Boolean(value) && !optional, help: text };
  });
  return { usage, flags };
}

/** @param {string} text */
const roff = (text) =>
  text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replace(/[^\0-~]/g, (sign) => `\\[u${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}]`)
    .replace(/^(?=[.'])/, '\\&');

/** @param {string} name @param {string} version @param {Record<string, string[]>} sections */
function manPage(name, version, sections) {
  const body = Object.entries(sections).flatMap(([title, lines]) =>
    lines.length > 0 ? [`.SH "${title}"`, ...lines] : [],
  );
  return [`.TH "${name.toUpperCase()}" 1 "" "${version}" "patchdesk"`, '.ad l', '.nh', ...body, ''].join(
    '\n',
  );
}

/** @param {string[]} usage */
const synopsis = (usage) => usage.flatMap((line) => [roff(line), '.br']).slice(0, -1);

/** @param {[string, string][]} rows */
const list = (rows) => rows.flatMap(([term, text]) => ['.TP', `\\fB${roff(term)}\\fR`, roff(text)]);

const LIKE_GIT = ['am', 'apply', 'format-patch', 'mailinfo', 'mailsplit', 'send-email'];

/** @param {string} dist the folder of the built `cli.cjs` */
export async function writeManuals(dist) {
  /** @param {string[]} args */
  const printed = async (...args) =>
    (await promisify(execFile)(process.execPath, [join(dist, 'cli.cjs'), ...args])).stdout;
  const [overview, version] = await Promise.all([printed('--help'), printed('--version')]);
  /** @type {Command[]} */
  const commands = await Promise.all(
    Array.from(overview.matchAll(/^ {4}([a-z-]+) +(.*)/gm), async ([, name = '', summary = '']) => ({
      name,
      summary,
      ...readHelp(await printed(name, '--help')),
    })),
  );

  /** @type {Record<string, string>} */
  const files = {
    'man/patchdesk.1': manPage('patchdesk', version.trim(), {
      NAME: [roff('patchdesk - review, apply and send patches that travel by mail')],
      SYNOPSIS: synopsis(readHelp(overview).usage.map((line) => line.replace(/ {2,}.*/, ''))),
      DESCRIPTION: [roff('Without a command, it opens the app on a repository and the mail that is named.')],
      COMMANDS: list(commands.map(({ name, summary }) => [`patchdesk-${name}(1)`, summary])),
    }),
  };
  for (const { name, summary, usage, flags } of commands)
    files[`man/patchdesk-${name}.1`] = manPage(`patchdesk-${name}`, version.trim(), {
      NAME: [roff(`patchdesk-${name} - ${summary}`)],
      SYNOPSIS: synopsis(usage),
      OPTIONS: list(flags.map(({ spelled, help }) => [spelled, help])),
      'SEE ALSO': [roff(['patchdesk(1)', ...(LIKE_GIT.includes(name) ? [`git-${name}(1)`] : [])].join(', '))],
    });
  for (const [name, text] of Object.entries(completions(commands))) files[`completions/${name}`] = text;
  for (const folder of ['man', 'completions']) mkdirSync(join(dist, folder), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dist, name), text);
}
