// Loaded into the command line by a test. At step FAULT_STEP of its writes and its git calls, FAULT strikes.
const childProcess = process.getBuiltinModule('node:child_process');
const fs = process.getBuiltinModule('node:fs');

const { FAULT, FAULT_STEP, FAULT_MARK } = process.env;
const { writeFileSync } = fs;
let steps = 0;

function strikeIn(module, name, isStep = () => true) {
  const original = module[name];
  module[name] = (...args) => {
    if (!isStep(...args) || ++steps < Number(FAULT_STEP)) return original(...args);
    writeFileSync(FAULT_MARK, '');
    if (FAULT === 'kill') process.kill(0, 'SIGKILL');
    steps = Infinity;
    throw Object.assign(new Error(`ENOSPC: no space left on device, ${name}`), {
      code: 'ENOSPC',
      syscall: name,
    });
  };
}

for (const name of ['linkSync', 'copyFileSync']) strikeIn(fs, name);
if (FAULT === 'full') strikeIn(fs, 'writeFileSync');
else {
  // A kill before a step that changes nothing leaves what a kill before the next step leaves.
  const reads =
    /\b(version|config|rev-parse|var|status|check-attr|cat-file|merge-tree|ls-files|diff-index|for-each-ref)\b/;
  strikeIn(childProcess, 'spawn', (_, args) => !reads.test(args.join(' ')));
  strikeIn(fs, 'writeFileSync', (path) => /rebase-apply.(0001|next|last)$/.test(path));
  strikeIn(fs, 'renameSync');
  const isInRepository = (path) => String(path).startsWith(process.cwd()) && fs.existsSync(path);
  for (const name of ['rmSync', 'unlinkSync']) strikeIn(fs, name, isInRepository);
}
