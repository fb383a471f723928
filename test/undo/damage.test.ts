import { createHash } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectSound, statuses, World } from '../faults/support.ts';
import { BACKENDS } from '../support/repository.ts';

let template;

async function deleteTwoBranches() {
  const world = World.create();
  const { repository } = world;

  for (const name of ['a', 'b']) {
    repository.branchWithWork(name);
    repository.git('config', `branch.${name}.description`, 'About');
    await repository.run('delete', name, '-f', '-y');
  }

  return world;
}

/** Entry 1 deleted `a`, and entry 2 deleted `b`. */
async function afterTwoDeletes() {
  const world = (template ??= await deleteTwoBranches()).copy();
  const { repository } = world;
  const fileAt = (name) => join(repository.gitDir, 'refs-tui/journal', name);

  return { world, repository, fileAt };
}

function flipByte(path) {
  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 0x80;
  writeFileSync(path, bytes);
}

/** Gives the entry a right checksum afterwards, so that the checks behind that one are reached. */
function editing(edit) {
  return (path) => {
    const entry = { ...JSON.parse(readFileSync(path, 'utf8')), checksum: undefined };
    edit(entry, entry.changes[0].from);
    entry.checksum = createHash('sha256').update(JSON.stringify(entry)).digest('hex');
    writeFileSync(path, JSON.stringify(entry));
  };
}

test.each([
  ['cut short', (path) => truncateSync(path, 100), 'it is cut short'],
  ['with a flipped bit', flipByte, 'is not JSON in UTF-8'],
  ['from a newer version', editing((entry) => (entry.version = 99)), 'needs a newer refs-tui'],
  [
    'with a name that leaves refs/',
    editing((_, ref) => (ref.name = 'refs/../../../outside')),
    'changes[0].from.name',
  ],
  ['with a name outside refs/', editing((_, ref) => (ref.name = 'config')), 'changes[0].from.name'],
  [
    'with a worktree that is a path',
    editing((entry) => entry.heads.push({ worktree: '../../..', from: 'refs/x', to: 'refs/y' })),
    'heads[0].worktree',
  ],
  [
    "with another section inside a branch's",
    editing((_, ref) => (ref.config[0].body = '\n[core]\n\tworktree = ..\n')),
    'config[0].body',
  ],
])('an entry %s is named, and the one before it is undone', async (_, damage, problem) => {
  const { world, repository, fileAt } = await afterTwoDeletes();
  damage(fileAt('2.json'));

  expect(await statuses(repository)).toEqual(['2 damaged', '1 done']);
  expect(await repository.run('undo', '-y')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(problem),
  });
  expect(repository.branches()).toEqual(['a', 'main']);
  expect(readdirSync(world.folder)).toEqual(['here', 'server']);
});

test('a header and a remote are never taken from an entry on trust', async () => {
  const { repository, fileAt } = await afterTwoDeletes();
  editing((entry, ref) => {
    const updates = [{ name: 'refs/heads/b', from: repository.id('main'), to: null }];
    ref.config[0].header = '[core]\n\tworktree = ..\n[branch "b"]';
    entry.pushes.push({ remote: '../server', updates, tracking: null });
  })(fileAt('2.json'));

  expect((await repository.run('undo', '-y')).stderr).toContain('../server no longer exists');
  expect(repository.read('.git/config')).not.toContain('worktree');
  expect(repository.git('config', 'branch.b.description')).toBe('About');
});

test("a symbolic link among the journal's files is never written through", async () => {
  const { world, repository, fileAt } = await afterTwoDeletes();
  const outside = join(world.folder, 'outside');
  mkdirSync(outside);
  rmSync(fileAt('last-id'));
  for (const name of ['last-id', 'last-id.tmp', '3.json.tmp', '3.pack', '3.pending']) {
    symlinkSync(join(outside, name), fileAt(name));
  }

  expect((await repository.run('undo', '-y')).code).toBe(0);
  expect(readdirSync(outside)).toEqual([]);
});

describe.each(BACKENDS)('with the objects pruned (%s)', (backend) => {
  test.each([
    ['cut short', (path) => truncateSync(path, 100)],
    ['with a flipped bit', flipByte],
    ['that is missing', (path) => rmSync(path)],
  ])('a pack %s is named, and the other entry is undone', async (_, damage) => {
    const { repository, fileAt } = await afterTwoDeletes();
    repository.prune();
    damage(fileAt('2.pack'));

    const { code, stderr } = await repository.run('--backend', backend, 'undo', '-y');
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/2\.pack cannot be read.*\n.*undo 1/),
    ]);
    expect((await repository.run('--backend', backend, 'undo', '1', '-y')).code).toBe(0);
    expect(repository.branches()).toEqual(['a', 'main']);
    expectSound(repository);
  });

  test('a branch comes back without the reflog lines whose commits are lost', async () => {
    const { repository, fileAt } = await afterTwoDeletes();
    repository.branchWithWork('c');
    repository.git('branch', '-f', 'c', 'main');
    await repository.run('delete', 'c', '-y');
    repository.prune();
    truncateSync(fileAt('3.pack'), 0);

    const { code, stderr } = await repository.run('--backend', backend, 'undo', '-y');
    expect([code, stderr]).toEqual([0, expect.stringContaining('some reflog lines are left out')]);
    expect(repository.git('reflog', '--format=%gs', 'c')).toBe('branch: Created from HEAD');
    expectSound(repository);
  });
});
