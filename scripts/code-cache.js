// Compiling takes a quarter of a short command's time, so the build does it beforehand.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const MARK = '\n//bundle\n//';

/**
 * Is written into the file as text, so it may use nothing from around it.
 * @param {NodeJS.Require} load @param {string} file @param {string} mark @param {string} digest
 */
function launch(load, file, mark, digest) {
  const [fs, path, vm] = [load('node:fs'), load('node:path'), load('node:vm')];
  const text = fs.readFileSync(file, 'latin1');
  const source = text.slice(text.indexOf(mark) + mark.length).replaceAll('\n//', '\n');
  const cache = path.join(
    path.dirname(file),
    `cli-${digest}-${process.version}-${process.platform}-${process.arch}.cache`,
  );
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
  new vm.Script(source, { filename: 'cli.cjs', cachedData }).runInThisContext()(load, path.dirname(file));
}

/**
 * Turns a bundle into a comment below a few lines that run it, with V8's code for it if this Node has made that. The
 * file still works alone. V8 checks only the length of the source, so the cache is named by its digest.
 * @param {string} file
 */
export function addCodeCache(file) {
  const ascii = readFileSync(file, 'utf8').replace(
    /[^\0-\x7f]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const source = `(function (require, __dirname) {${ascii}\n})`;
  const digest = createHash('sha1').update(source).digest('hex').slice(0, 12);
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: 'cli.cjs' });
  setFlagsFromString('--lazy');
  const name = `cli-${digest}-${process.version}-${process.platform}-${process.arch}.cache`;
  writeFileSync(join(dirname(file), name), script.createCachedData());
  const call = `(${launch})(require, __filename, ${JSON.stringify(MARK)}, '${digest}');`;
  writeFileSync(file, `#!/usr/bin/env node\n${call}${MARK}${source.replaceAll('\n', '\n//')}`);
}
