import { chmodSync, cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';
import { build as buildPage } from 'vite';
import { filesBundledByEsbuild, noteFilesBundledByVite } from './bundled-files.js';
import { addCodeCache } from './code-cache.js';
import { writeManuals } from './manuals.js';
import { packageNotices, sqliteNotice, writeNotices } from './notices.js';
import { root } from './project.js';

const dist = join(root, 'dist');
/** @type {string[]} */
const bundledFiles = [];

/** @param {import('esbuild').BuildResult} result */
function noteBundled(result) {
  bundledFiles.push(...filesBundledByEsbuild(result.metafile));
  return result;
}

/** @param {Record<string, string>} entryPoints @param {import('esbuild').BuildOptions} [more] */
const bundleForNode = (entryPoints, more) =>
  bundle({
    absWorkingDir: root,
    entryPoints,
    outdir: dist,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node18',
    // ws would use these two if they were installed.
    external: ['electron', 'bufferutil', 'utf-8-validate'],
    minifyWhitespace: true,
    minifySyntax: true,
    alias: {
      // Its other build asks for import.meta.
      '@photostructure/sqlite': './node_modules/@photostructure/sqlite/dist/index.cjs',
      pino: './scripts/silent-logger.cjs',
      'node-gyp-build': './scripts/sqlite-binary.cjs',
    },
    // import() would read all of a bundle once more, to list its exports.
    supported: { 'dynamic-import': false },
    logLevel: 'warning',
    metafile: true,
    ...more,
  }).then(noteBundled);

/**
 * Keeps these libraries in the bundle as text, which is compiled when they are first used. Their charset tables
 * would otherwise cost every command a third of its start.
 * @type {import('esbuild').Plugin}
 */
const charsetsOnDemand = {
  name: 'charsets-on-demand',
  setup(build) {
    build.onResolve({ filter: /^(iconv-lite|encoding-japanese)$/ }, ({ path }) => ({
      path,
      namespace: 'on-demand',
    }));
    build.onLoad({ filter: /./, namespace: 'on-demand' }, async ({ path }) => {
      const { outputFiles } = await bundleForNode({ library: path }, { write: false });
      const contents = `
        let library;
        function load() {
          const made = { exports: {} };
          const text = ${JSON.stringify(outputFiles?.[0]?.text)};
          require('node:vm').compileFunction(text, ['module', 'exports', 'require'])(made, made.exports, require);
          return made.exports;
        }
        export default new Proxy({}, { get: (_, name) => (library ??= load())[name] });`;
      return { contents };
    });
  },
};

/**
 * The other commands need nothing of the service or the store, so those are files of their own.
 * @type {import('esbuild').Plugin}
 */
const storeApart = {
  name: 'store-apart',
  setup(build) {
    build.onResolve({ filter: /serve\/server$/ }, () => ({ path: './server.cjs', external: true }));
    build.onResolve({ filter: /queue\/commands$/ }, () => ({ path: './queue.cjs', external: true }));
  },
};

/**
 * Few users need these libraries, which would slow every start.
 * @type {import('esbuild').Plugin}
 */
const networkApart = {
  name: 'network-apart',
  setup(build) {
    build.onResolve({ filter: /^\.\/(proxy-agents|imap-library|smtp-library)$/ }, ({ path }) => ({
      path: `${path}.cjs`,
      external: true,
    }));
  },
};

/**
 * The same for libraries that are called without waiting: each bundle is required when a member is first used.
 * @type {import('esbuild').Plugin}
 */
const formatsOnDemand = {
  name: 'formats-on-demand',
  setup(build) {
    build.onResolve({ filter: /^\.\/(archive|mail)-library$/ }, ({ path }) => ({
      path,
      namespace: 'format',
    }));
    build.onResolve({ filter: /\.cjs$/, namespace: 'format' }, ({ path }) => ({ path, external: true }));
    build.onLoad({ filter: /./, namespace: 'format' }, ({ path }) => ({
      contents: `export default new Proxy({}, { get: (_, name) => require('${path}.cjs').default[name] });`,
    }));
  },
};

rmSync(dist, { recursive: true, force: true });
await buildPage({
  configFile: join(root, 'vite.config.ts'),
  plugins: [noteFilesBundledByVite(bundledFiles)],
  worker: { plugins: () => [noteFilesBundledByVite(bundledFiles)] },
});
await bundleForNode(
  {
    desktop: 'src-main/desktop/main.ts',
    worker: 'src-main/desktop/worker.ts',
    preload: 'src-main/desktop/preload.ts',
    server: 'src-main/serve/server.ts',
  },
  { plugins: [networkApart, formatsOnDemand] },
);
await bundleForNode({
  'proxy-agents': 'src-main/engine/sources/proxy-agents.ts',
  'imap-library': 'src-main/engine/sources/imap-library.ts',
  'smtp-library': 'src-main/engine/send/smtp-library.ts',
  'archive-library': 'src-main/engine/input/archive-library.ts',
  'mail-library': 'src-main/engine/input/mail-library.ts',
  'xz-thread': 'src-main/engine/input/xz-thread.ts',
});
await bundleForNode(
  { queue: 'src-main/cli/queue/commands.ts', 'rows-thread': 'src-main/engine/store/rows-thread.ts' },
  { plugins: [charsetsOnDemand, networkApart, formatsOnDemand] },
);
// For every platform, since the package is built once and installed anywhere.
const sqlite = join(root, 'node_modules', '@photostructure', 'sqlite');
cpSync(join(sqlite, 'prebuilds'), join(dist, 'sqlite'), { recursive: true });
// Last, since its date tells `npm start` that the build is whole.
await bundleForNode(
  { cli: 'src-main/cli/main.ts' },
  { plugins: [charsetsOnDemand, storeApart, networkApart, formatsOnDemand] },
);
writeNotices(dist, [...packageNotices(bundledFiles), sqliteNotice(sqlite)]);
addCodeCache(join(dist, 'cli.cjs'));
chmodSync(join(dist, 'cli.cjs'), 0o755);
await writeManuals(dist);
