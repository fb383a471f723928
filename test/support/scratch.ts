import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** These come first on PATH and only fail, so no test finds a real login or opens a browser. */
function writeStandIns(folder) {
  mkdirSync(folder);
  for (const name of ['gh', 'glab', 'xdg-open', 'open'])
    writeFileSync(join(folder, name), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
}

/** Gives the run one scratch folder, which is removed at its end. */
export default function setUp(project) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'refs-tui-test-')));

  writeStandIns(join(scratch, 'stand-ins'));
  project.provide('scratch', scratch);
  project.provide('program', join(scratch, 'dist', 'start.js'));

  return () => rm(scratch, { recursive: true, force: true });
}
