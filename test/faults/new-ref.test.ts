// Only the screen makes a new ref, so its faults come from git, and not from the saboteur.
import { describe, expect, test } from 'vitest';
import { KEYS, Story } from '../support/story.ts';
import { beforeGit, expectSound, World } from './support.ts';

const { enter, tab, down } = KEYS;

describe.each([
  ['a branch', 'refs/heads/new', [`new${enter}`]],
  ['an annotated tag', 'refs/tags/new', [`${tab}new${down}`, `Notes${enter}`]],
])('making %s', (_, name, keys) => {
  async function makeDuring({ repository }, script) {
    const story = await Story.open(repository, {
      backend: 'git',
      ...beforeGit('update-ref', script),
    });

    await story.press('n', ...keys, 'y');
    expect(story.text).not.toContain('Created');
  }

  test.each([
    ['before', 'kill -9 $$', 'there is nothing to undo'],
    ['after', 'git "$@"; kill -9 $$', 'was interrupted'],
  ])('leaves nothing after an undo, if git is killed %s it writes', async (_, script, said) => {
    const world = World.create();
    const original = world.state();
    await makeDuring(world, script);

    // A tag's message exists nowhere else, so taking it back is at risk.
    expect((await world.repository.run('undo', '--yes', '--force')).stderr).toContain(said);
    expect([world.state(), world.locks()]).toEqual([original, []]);
    expectSound(world.repository);
  });

  test('never touches a ref that takes the name at the last moment', async () => {
    const world = World.create();
    const { repository } = world;
    const theirs = repository.git('commit-tree', '-m', 'Theirs', 'main^{tree}');
    await makeDuring(world, `git update-ref ${name} ${theirs}`);

    await repository.run('undo', '--yes', '--force');
    expect(repository.id(name)).toBe(theirs);
  });
});
