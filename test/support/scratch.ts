import { mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the run one scratch folder, which is removed at its end. */
export default function setUp(project) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'refs-tui-test-')));

  project.provide('scratch', scratch);
  project.provide('program', join(scratch, 'dist', 'start.js'));

  return () => rm(scratch, { recursive: true, force: true });
}
