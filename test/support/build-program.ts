import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the run a scratch folder, and builds the program there so that `dist/` is left alone. */
export default function setUp(project) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'refs-tui-test-')));
  const dist = join(scratch, 'dist');

  project.provide('scratch', scratch);
  project.provide('program', join(dist, 'start.js'));

  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts', dist], {
    stdio: 'inherit',
  });

  return () => rm(scratch, { recursive: true, force: true });
}
