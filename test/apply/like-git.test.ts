// Seeded: the same change is made by git and by refs-tui, in the layouts that people have.
import { cpSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fractions, LONG, SCALE, World } from '../faults/support.ts';
import { BACKENDS, hasRefFiles, TestRepository } from '../support/repository.ts';

function addWorktree({ folder, repository }, name, branch) {
  const linked = new TestRepository(join(folder, name));
  repository.git('worktree', 'add', '-q', linked.path, branch);

  return linked;
}

/** Each gives its worktrees; commands run in the first. */
const LAYOUTS = {
  'a linked worktree'(world) {
    world.repository.git('switch', '-q', 'held');

    return [addWorktree(world, 'linked', 'team/held'), world.repository];
  },
  'a bare clone with worktrees'(world) {
    world.repository.git('config', 'core.bare', 'true');

    return [
      world.repository,
      addWorktree(world, 'one', 'held'),
      addWorktree(world, 'two', 'team/held'),
    ];
  },
  'worktree config'(world) {
    const linked = addWorktree(world, 'linked', 'held');
    world.repository.git('config', 'extensions.worktreeConfig', 'true');
    linked.git('config', '--worktree', 'core.abbrev', '9');

    return [linked, world.repository];
  },
  'a shared repository'({ repository }) {
    repository.git('config', 'core.sharedRepository', 'group');
    repository.git('switch', '-q', 'held');

    return [repository];
  },
  'a linked config and packed-refs'({ folder, repository }) {
    repository.git('pack-refs', '--all');
    for (const file of ['config', ...(hasRefFiles ? ['packed-refs'] : [])]) {
      renameSync(join(repository.gitDir, file), join(folder, file));
      symlinkSync(join(folder, file), join(repository.gitDir, file));
    }

    return [repository];
  },
};

const NAMES = ['free', 'team/free', 'held', 'team/held'];
const NEW_NAMES = ['new', 'deep/er/new', 'team', 'main', 'café'];

/** Each gives our command line, and git's commands for the same. */
const CHANGES = [
  (name, to) => [
    ['rename', name, to],
    ['branch', '-m', name, to],
  ],
  (name) => [
    ['rename', name, `${name}/x`],
    ['branch', '-m', name, `${name}/x`],
  ],
  (name) => [
    ['delete', name, '-f'],
    ['branch', '-D', name],
  ],
  (name) => [
    ['delete', name, '-f', '--push'],
    ['branch', '-D', name],
    ['push', 'origin', '-d', name],
  ],
  (name) => [
    ['rename', name, 'new', '--push'],
    ['branch', '-m', name, 'new'],
    ['push', '-u', 'origin', 'new', `:${name}`],
  ],
];

function worldWithBranches() {
  const world = World.create();
  const { repository, server } = world;
  repository.git('remote', 'set-url', 'origin', server.path);
  repository.branchWithWork('free');
  for (const name of NAMES.slice(1)) repository.git('branch', name, 'free');
  repository.git('push', '-q', '-u', 'origin', ...NAMES);

  return world;
}

function observe({ server }, worktrees) {
  const [first] = worktrees;
  const ask = (worktree, ...args) => String(worktree.tryGit(args).stdout);

  return {
    refs: first.git('for-each-ref', '--format=%(refname) %(objectname) %(upstream)'),
    // Without numbers, since in a reftable git's rename adds a line that names no commit.
    reflogs: first
      .git('log', '-g', '--branches', '--format=%gD %H %gs')
      .replace(/@\{\d+\}/g, '')
      .split('\n')
      .sort(),
    config: ask(first, 'config', '--get-regexp', '^branch'),
    heads: worktrees.map((worktree) =>
      ask(worktree, 'rev-parse', 'HEAD', 'HEAD@{0}', '--symbolic-full-name', 'HEAD'),
    ),
    server: server.git('for-each-ref'),
  };
}

test.each(Object.keys(LAYOUTS))(
  'with %s, changes end as they do with git',
  LONG,
  async (layout) => {
    const world = worldWithBranches();
    const worktrees = LAYOUTS[layout](world);
    const [here] = worktrees;
    const before = observe(world, worktrees);
    const saved = `${world.folder}-saved`;
    const copy = (from, to) => cpSync(from, to, { recursive: true, verbatimSymlinks: true });
    const rounds = 2 * SCALE;
    const draws = fractions(layout, 4 * rounds);
    const pick = (items) => items[Math.floor(draws.pop() * items.length)];

    function reset() {
      rmSync(world.folder, { recursive: true });
      copy(saved, world.folder);
    }

    copy(world.folder, saved);

    for (let round = 0; round < rounds; round++) {
      const [ours, ...theirs] = pick(CHANGES)(pick(NAMES), pick(NEW_NAMES));
      const backend = pick(ours.includes('--push') ? ['git'] : BACKENDS);
      const label = `${backend}: ${ours.join(' ')}`;

      const gitAgrees = theirs.every((args) => here.tryGit(args).status === 0);
      const expected = observe(world, worktrees);
      reset();

      const { code } = await here.run('--backend', backend, ...ours, '-y');
      expect(code === 0, label).toBe(gitAgrees);
      expect(observe(world, worktrees), label).toEqual(gitAgrees ? expected : before);

      await here.run('--backend', backend, 'undo', '-y');
      expect(observe(world, worktrees), label).toEqual(before);
      reset();
    }
  },
);
