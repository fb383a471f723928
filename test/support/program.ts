import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inject } from 'vitest';

const POLL_MILLISECONDS = 50;

/** It only ends the wait for a worker that died while it was building. */
const PATIENCE_MILLISECONDS = 300_000;

function sleepSync(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Whoever makes the folder builds in it, so the workers never do the same work twice. */
function buildUnlessBegun(destination) {
  const folder = join(inject('scratch'), 'build');
  if (!mkdirSync(folder, { recursive: true })) return;

  try {
    // Another worker may have finished since the caller looked.
    if (existsSync(destination)) return;

    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts', folder]);
    renameSync(folder, destination);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The path of the bundled program. The first test that asks builds it in the scratch folder, so
 * runs that need no bundle pay for none, and `dist/` is left alone.
 */
export function builtProgram() {
  const program = inject('program');
  const deadline = performance.now() + PATIENCE_MILLISECONDS;

  while (!existsSync(program)) {
    if (performance.now() > deadline) throw new Error('another worker never finished the build');

    buildUnlessBegun(dirname(program));
    sleepSync(POLL_MILLISECONDS);
  }

  return program;
}
