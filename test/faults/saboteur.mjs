// Loaded into the program with `node --import`. It logs each step that changes something, and at
// FAULT_STEP (a number, or a pattern for a logged line) kills the process or fills the disk.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { FAULT_KIND, FAULT_STEP, FAULT_LOG } = process.env;
const WRITING_GIT =
  /\b(?:update-ref|update-index|read-tree|symbolic-ref|config --file|pack-objects|index-pack|hash-object|reflog|push)\b/;

/** A pipe to the test. A git holds it from its start, even one that a kill keeps out of the log. */
const LIFELINE = 3;

const log = fs.openSync(FAULT_LOG, 'a');
let steps = 0;
let hasStruck = false;
let isInsideCall = false;

function step(name, subject) {
  const line = `${name} ${subject}`;
  fs.writeSync(log, `step ${line}\n`);

  hasStruck ||= /^\d+$/.test(FAULT_STEP)
    ? ++steps === Number(FAULT_STEP)
    : new RegExp(FAULT_STEP).test(line);
  if (hasStruck && FAULT_KIND === 'kill') process.kill(process.pid, 'SIGKILL');
}

function claimSpace() {
  if (hasStruck && FAULT_KIND === 'full') {
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
  }
}

function watch(owner, name, { isStep = () => true, needsSpace = false } = {}) {
  const original = owner[name];

  owner[name] = (...args) => {
    if (isInsideCall) return original(...args);

    // The witness files beside a lock are nothing that git or undo reads.
    const target = String(/rename|^link|symlink|copy/.test(name) ? args[1] : args[0]);
    if (isStep(args[0])) {
      if (!target.includes('refs-tui/locks')) step(name, target);
      if (needsSpace) claimSpace();
    }

    try {
      isInsideCall = true;

      return original(...args);
    } finally {
      isInsideCall = false;
    }
  };
}

for (const name of [
  'writeFileSync',
  'linkSync',
  'symlinkSync',
  'copyFileSync',
  'createWriteStream',
]) {
  watch(fs, name, { needsSpace: true });
}
for (const name of ['rmSync', 'rmdirSync', 'unlinkSync'])
  watch(fs, name, { isStep: fs.existsSync });
watch(fs, 'mkdirSync', { isStep: (path) => !fs.existsSync(path), needsSpace: true });
watch(fs, 'renameSync');
watch(fs.promises, 'writeFile', { needsSpace: true });
watch(fs.promises, 'rename');

const { spawn } = childProcess;
childProcess.spawn = (program, args, options) => {
  if (WRITING_GIT.test(args.join(' '))) step(program, args[0]);

  const child = spawn(program, args, { ...options, stdio: options.stdio.concat(LIFELINE) });
  fs.writeSync(log, `child ${child.pid}\n`);
  child.on('exit', () => fs.writeSync(log, `ended ${child.pid}\n`));

  return child;
};

syncBuiltinESMExports();
