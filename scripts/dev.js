// npm run dev [-- <arguments for patchdesk>]
// The page is built, not served by Vite, so that both hosts load it as they do for users, under the same policy.
import { spawn } from 'node:child_process';
import { appendFileSync, copyFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildIfNeeded, installIfNeeded, root } from './project.js';

const cli = join(root, 'dist', 'cli.cjs');
const page = join(root, 'dist', 'page');

function startApp() {
  const env = { ...process.env, PATCHDESK_STARTED_IN: process.env.INIT_CWD ?? root };
  const app = spawn(process.execPath, [cli, ...process.argv.slice(2)], { stdio: 'inherit', env });
  app.on('exit', (code) => process.exit(code ?? 1));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => app.kill());
  return app;
}

/** @type {import('node:child_process').ChildProcess | undefined} */
let app;

/** @type {import('vite').Plugin} */
const reloading = {
  name: 'reloading',
  transformIndexHtml: {
    order: 'post',
    handler: () => [{ tag: 'script', attrs: { type: 'module', src: '/dev-tab.js' } }],
  },
  writeBundle() {
    copyFileSync(join(root, 'scripts', 'dev-tab.js'), join(page, 'dev-tab.js'));
    writeFileSync(join(page, 'dev-stamp.js'), String(Date.now()));
    console.log('The page is built.');
    app ??= startApp();
  },
};

installIfNeeded();
buildIfNeeded();
// Marks the build as out of date, so that `npm start` and `npm test` replace it.
utimesSync(cli, 0, 0);

// Imported late, since they may only just have been installed.
const [esbuild, vite] = await Promise.all([import('esbuild'), import('vite')]);
const { outputFiles } = await esbuild.build({
  entryPoints: [join(root, 'scripts', 'dev-window.js')],
  bundle: true,
  platform: 'node',
  format: 'iife',
  external: ['electron'],
  write: false,
});
appendFileSync(join(root, 'dist', 'desktop.cjs'), outputFiles[0]?.text ?? '');

await vite.build({
  configFile: join(root, 'vite.config.ts'),
  plugins: [reloading],
  build: { watch: {}, minify: false },
});
