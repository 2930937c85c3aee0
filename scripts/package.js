// npm run package [-- <arguments for electron-builder>]
import { buildIfNeeded, installIfNeeded, run } from './project.js';

installIfNeeded();
buildIfNeeded();
run(process.execPath, ['node_modules/electron-builder/cli.js', ...process.argv.slice(2)]);
