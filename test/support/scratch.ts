import {
  accessSync,
  constants,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const RAM_DISK = '/dev/shm';
const ROOM_NEEDED_BYTES = 2 ** 31;

/** A container's is often small, and often forbids the hooks and stand-ins that tests run. */
function suitsTests(folder) {
  let probe;

  try {
    const { bavail, bsize } = statfsSync(folder);

    probe = mkdtempSync(join(folder, 'refs-tui-probe-'));
    writeFileSync(join(probe, 'program'), '', { mode: 0o755 });
    accessSync(join(probe, 'program'), constants.X_OK);

    return bavail * bsize >= ROOM_NEEDED_BYTES;
  } catch {
    return false;
  } finally {
    if (probe) rmSync(probe, { recursive: true });
  }
}

/** Files are cheapest in memory. `TMPDIR` chooses a disk, and a long run would fill the memory. */
function scratchParent({ config }) {
  const needsDisk = process.env.TMPDIR || config.env.REFS_TUI_TEST_SCALE;

  return !needsDisk && suitsTests(RAM_DISK) ? RAM_DISK : tmpdir();
}

/** These come first on PATH and only fail, so no test finds a real login or opens a browser. */
function writeStandIns(folder) {
  mkdirSync(folder);
  for (const name of ['gh', 'glab', 'xdg-open', 'open'])
    writeFileSync(join(folder, name), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
}

/** Gives the run one scratch folder, which is removed at its end. */
export default function setUp(project) {
  const scratch = realpathSync(mkdtempSync(join(scratchParent(project), 'refs-tui-test-')));

  writeStandIns(join(scratch, 'stand-ins'));
  project.provide('scratch', scratch);
  project.provide('program', join(scratch, 'dist', 'start.js'));

  return () => rm(scratch, { recursive: true, force: true });
}
