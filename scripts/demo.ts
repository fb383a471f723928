// Opens refs-tui on a throwaway repository, and removes that afterwards.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildDemoRepository } from './demo-repository.ts';
import { addDemoWorktrees } from './demo-worktrees.ts';

const program = fileURLToPath(new URL('../bin/refs-tui.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'refs-tui-demo-'));

try {
  const now = Math.floor(Date.now() / 1000);
  const shop = buildDemoRepository(folder, now);
  addDemoWorktrees(shop, now);

  const { status } = spawnSync(process.execPath, [program, '-C', shop, ...process.argv.slice(2)], {
    stdio: 'inherit',
  });

  process.exitCode = status ?? 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
