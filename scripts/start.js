import { buildIfNeeded, installIfNeeded, root, run } from './project.js';

installIfNeeded();
buildIfNeeded();
// npm runs this in the project's folder, but relative paths are meant from where the user is.
process.env.PATCHDESK_STARTED_IN = process.env.INIT_CWD ?? root;
run(process.execPath, ['dist/cli.cjs', ...process.argv.slice(2)]);
