import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';
import { build as buildPage } from 'vite';
import { root } from './project.js';

const dist = join(root, 'dist');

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
    logLevel: 'warning',
    ...more,
  });

rmSync(dist, { recursive: true, force: true });
await buildPage({ configFile: join(root, 'vite.config.ts') });
await bundleForNode({
  desktop: 'src-main/desktop/main.ts',
  worker: 'src-main/desktop/worker.ts',
  preload: 'src-main/desktop/preload.ts',
});
// Last, since its date tells `npm start` that the build is whole.
await bundleForNode({ cli: 'src-main/cli/main.ts' }, { banner: { js: '#!/usr/bin/env node' } });
chmodSync(join(dist, 'cli.cjs'), 0o755);
