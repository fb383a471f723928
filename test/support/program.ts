import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inject } from 'vitest';

/**
 * The path of the bundled program. The first test that asks builds it in the scratch folder, so
 * runs that need no bundle pay for none, and `dist/` is left alone.
 */
export function builtProgram() {
  const program = inject('program');
  if (existsSync(program)) return program;

  const folder = mkdtempSync(join(inject('scratch'), 'build-'));
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts', folder]);

  try {
    renameSync(folder, dirname(program));
  } catch (error) {
    // Another worker may have finished the same build first.
    if (!existsSync(program)) throw error;
  }

  return program;
}
