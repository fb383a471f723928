// Builds a small project with branches of every kind: merged, squashed, rebased, forgotten.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { dirname, join } from 'node:path';
import { editsFor, type Edit } from './demo-sources.ts';

const DAY = 86_400;
const TEAMS = ['Payments Team', 'Search Team', 'Platform Team', 'Web Team'];

type Fate = 'merged' | 'squashed' | 'rebased' | 'partial' | 'pushed' | 'local';

/** Days ago, branch, what became of it, and its commits. */
const BRANCHES: readonly (readonly [number, string, Fate, ...string[]])[] = [
  [810, 'inactive-old-search', 'merged', 'Index product titles', 'Rank exact matches first'],
  [
    760,
    'inactive-spike-wasm',
    'partial',
    'Split the lexer',
    'Try a wasm parser',
    'Measure the wasm parser',
  ],
  [600, 'inactive-gift-cards', 'rebased', 'Add gift card codes', 'Redeem cards at checkout'],
  [440, 'inactive-billing-v1', 'squashed', 'Model invoices', 'Split invoices by order'],
  [380, 'inactive-dark-theme', 'pushed', 'Add theme tokens'],
  [210, 'fix/cart-rounding', 'squashed', 'Round totals once', 'Test half-cent prices'],
  [150, 'release/2.0', 'merged', 'Prepare the 2.0 release'],
  [120, 'experiment/graphql', 'local', 'Sketch a schema', 'Resolve orders', 'Batch lookups'],
  [64, 'feature/export-csv', 'squashed', 'Export orders as CSV', 'Quote commas in notes'],
  [41, 'chore/update-deps', 'rebased', 'Update the image library', 'Drop an unused polyfill'],
  [23, 'fix/search-accents', 'merged', 'Fold accents in queries'],
  [12, 'feature/wishlist', 'pushed', 'Store wishlists', 'Share a wishlist by link'],
  [6, 'fix/upload-retry', 'squashed', 'Retry failed uploads', 'Back off between tries'],
  [3, 'feature/auth-login', 'pushed', 'Add the login form', 'Remember the session'],
  [1, 'feature/order-tracking', 'local', 'Show parcel status'],
];

const RELEASES = new Map([
  [760, 'v1.0.0'],
  [440, 'v1.9.0'],
  [210, 'v1.10.0'],
  [150, 'v2.0.0'],
  [23, 'v2.0.1'],
]);

export function demoGit(
  cwd: string,
  args: readonly string[],
  time: number,
  team = TEAMS[0]!,
): void {
  // The user's own hooks, signing and identity have no business in a throwaway repository.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'));

  const identity = ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, team],
    [`GIT_${role}_EMAIL`, `${team.split(' ')[0]!.toLowerCase()}@example.com`],
    [`GIT_${role}_DATE`, `${time} +0000`],
  ]);
  const env = {
    ...Object.fromEntries([...inherited, ...identity]),
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
  };

  execFileSync('git', args, { cwd, env, stdio: 'pipe' });
}

/** Makes `shop`, with a bare `origin.git` beside it, inside `folder`. Gives the path of `shop`. */
export function buildDemoRepository(folder: string, now: number): string {
  const shop = join(folder, 'shop');
  let time = now - 900 * DAY;
  let team = TEAMS[0]!;

  const git = (...args: string[]) => demoGit(shop, args, time, team);

  function commit(subject: string, edits: readonly Edit[]): void {
    for (const [file, old, text] of edits) {
      const path = join(shop, file);

      mkdirSync(dirname(path), { recursive: true });
      if (old === '') appendFileSync(path, text);
      else writeFileSync(path, readFileSync(path, 'utf8').replace(old, text));
    }

    git('add', '.');
    git('commit', '-m', subject);
  }

  mkdirSync(shop, { recursive: true });
  git('init', '--initial-branch=main');
  git('init', '--bare', '--initial-branch=main', '../origin.git');
  git('remote', 'add', 'origin', '../origin.git');
  commit('Start the shop', editsFor('main', 'Start the shop'));

  for (const [index, [daysAgo, name, fate, ...subjects]] of BRANCHES.entries()) {
    const step = Math.min(3 * DAY, Math.floor((daysAgo * DAY) / 8));
    team = TEAMS[index % TEAMS.length]!;
    time = now - daysAgo * DAY - subjects.length * step;

    git('switch', '-c', name, 'main');
    for (const subject of subjects) {
      time += step;
      commit(subject, editsFor(name, subject));
    }
    if (fate !== 'local' && fate !== 'partial') git('push', '-u', 'origin', name);

    time += step;
    git('switch', 'main');
    commit('Update the list of changes', [['CHANGES.md', '', `- Week ${index + 1}\n`]]);

    if (fate === 'merged') git('merge', '--no-ff', '-m', `Merge ${name}`, name);
    if (fate === 'rebased') git('cherry-pick', `main..${name}`);
    if (fate === 'partial') git('cherry-pick', `${name}~${subjects.length - 1}`);
    if (fate === 'squashed') {
      git('merge', '--squash', name);
      git('commit', '-m', subjects.at(-1)!);
      git('push', 'origin', '--delete', name);
    }

    const release = RELEASES.get(daysAgo);
    if (release) git('tag', '-a', '-m', `Release ${release}`, release);
  }

  git('push', '-u', 'origin', 'main', '--tags');
  git('remote', 'set-head', 'origin', 'main');

  // What `git branch -D` took yesterday, for the Lost tab.
  time = now - DAY;
  git('switch', '-c', 'feature/coupons');
  commit('Accept coupon codes', [['src/coupons.js', '', 'export const COUPONS = new Map();\n']]);
  commit('Add a welcome coupon', [['src/coupons.js', '', "COUPONS.set('WELCOME', 0.1);\n"]]);

  git('switch', 'feature/auth-login');
  git('branch', '-D', 'feature/coupons');
  git('config', 'branch.experiment/graphql.description', 'Parked until the API review.');

  return shop;
}
