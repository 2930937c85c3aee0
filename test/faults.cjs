// Loaded into the command line by a test. At step FAULT_STEP of its writes and its git calls, FAULT strikes.
const childProcess = process.getBuiltinModule('node:child_process');
const fs = process.getBuiltinModule('node:fs');

const { FAULT, FAULT_STEP, FAULT_MARK } = process.env;
const { writeFileSync } = fs;
let steps = 0;

function strikeIn(module, name) {
  const original = module[name];
  module[name] = (...args) => {
    if (++steps < Number(FAULT_STEP)) return original(...args);
    steps = -Infinity;
    writeFileSync(FAULT_MARK, '');
    if (FAULT === 'kill') process.kill(0, 'SIGKILL');
    steps = Infinity;
    throw Object.assign(new Error(`ENOSPC: no space left on device, ${name}`), {
      code: 'ENOSPC',
      syscall: name,
    });
  };
}

for (const name of ['writeFileSync', 'linkSync', 'copyFileSync']) strikeIn(fs, name);
if (FAULT === 'kill') {
  for (const name of ['renameSync', 'rmSync', 'unlinkSync']) strikeIn(fs, name);
  strikeIn(childProcess, 'spawn');
}
