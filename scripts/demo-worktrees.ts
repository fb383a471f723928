// Gives the demo repository three linked worktrees: one finished, one with edits, one detached.
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DAY } from '../src/model/time.ts';
import { demoGit } from './demo-repository.ts';

interface DemoWorktree {
  readonly folder: string;
  readonly start: string;
  readonly daysIdle: number;
  readonly files: Readonly<Record<string, string>>;
}

const WORKTREES: readonly DemoWorktree[] = [
  {
    folder: 'shop-uploads',
    start: 'fix/upload-retry',
    daysIdle: 5,
    files: { '.env': 'BUCKET=shop-test\n', 'node_modules/retry/index.js': '// …\n'.repeat(50_000) },
  },
  {
    folder: 'shop-tracking',
    start: 'feature/order-tracking',
    daysIdle: 0.1,
    files: { 'README.md': 'Start the shop, and track parcels\n', 'notes.txt': 'Ask the carrier\n' },
  },
  { folder: 'shop-review', start: 'origin/feature/wishlist', daysIdle: 9, files: {} },
];

/** Worktrees hold absolute paths, so they are added only where the repository will stay. */
export function addDemoWorktrees(shop: string, now: number): void {
  mkdirSync(join(shop, '.git/info'), { recursive: true });
  writeFileSync(join(shop, '.git/info/exclude'), '.env\nnode_modules/\n');

  for (const { folder, start, daysIdle, files } of WORKTREES) {
    const path = join(shop, '..', folder);
    const time = Math.floor(now - daysIdle * DAY);
    demoGit(shop, ['worktree', 'add', path, start], time);

    for (const [file, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(path, file)), { recursive: true });
      writeFileSync(join(path, file), contents);
    }
    for (const file of readdirSync(path, { recursive: true, encoding: 'utf8' })) {
      utimesSync(join(path, file), time, time);
    }
  }
}
