import { expect, test } from 'vitest';
import { BACKENDS, TestRepository, withOrigin } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const { enter, escape, tab, clearLine } = KEYS;

test.each(BACKENDS)(
  'on %s: search, toggle, look, delete, rename, and undo both',
  async (backend) => {
    const repository = TestRepository.create();
    for (const name of ['inactive-a', 'keep']) repository.git('branch', name);
    repository.branchWithWork('inactive-b', 2);
    const before = repository.state();
    const story = await Story.open(repository, { backend });

    await story.press('mm', enter);
    expect(story.text).toMatch(/refs\/heads\/inactive-b[^]*Work 2 on inactive-b +only here/);

    await story.press(escape, `m/inactive-*${enter}ad`);
    expect(story.text).toMatch(
      /At risk \(1\)[^]*inactive-b +2 commits exist nowhere else[^]*Safe \(1\)[^]*inactive-a/,
    );
    await story.press('f', 'y');
    expect(repository.branches()).toEqual(['keep', 'main']);
    expect(story.text).toMatch(
      /Nothing matches\. Press esc[^]*Deleted 2 branches\. Press u to undo/,
    );

    await story.press(escape, `gr${clearLine}kept${enter}`, 'y');
    expect(repository.branches()).toEqual(['kept', 'main']);

    await story.press('u', 'y', 'u', 'y');
    expect(repository.state()).toEqual(before);
  },
);

test('a commit made while the plan is open stops the delete, and the new plan is shown', async () => {
  const repository = TestRepository.create();
  for (const name of ['a', 'b']) repository.git('branch', name);
  const story = await Story.open(repository);

  await story.press('  d');
  expect(story.text).toContain('Safe (2)');
  repository.git('switch', '-q', 'b');
  repository.commit('Late');
  repository.git('switch', '-q', 'main');

  await story.press('y');
  expect(repository.branches()).toEqual(['a', 'b', 'main']);
  expect(story.text).toMatch(/At risk \(1\)[^]*This is the new plan/);

  await story.press('y');
  expect(repository.branches()).toEqual(['b', 'main']);
});

test('hidden marks are counted and planned, and the cursor lands on a neighbour', async () => {
  const repository = TestRepository.create();
  for (const name of ['a', 'x1', 'x2', 'x3']) repository.git('branch', name);
  const story = await Story.open(repository);

  await story.press(` /x*${enter}G `);
  expect(story.lines[1]).toContain('2 marked (1 hidden)');
  await story.press('d');
  expect(story.text).toMatch(/✓ a .*\n.*✓ x3/);
  await story.press('y');
  expect([story.names, story.cursor, story.marks]).toEqual([['x1', 'x2'], 'x2', []]);
});

test.each([
  ['typed ahead', 'dfy'],
  ['pasted', '\x1b[200~dy\x1b[201~'],
])('keys that are %s confirm nothing', async (_, keys) => {
  const repository = TestRepository.create();
  repository.git('branch', 'a');
  const story = await Story.open(repository);

  await story.press(keys);
  expect(repository.branches()).toEqual(['a', 'main']);
});

test('a rename names the broken rule on each key, and previews a pattern', async () => {
  const repository = TestRepository.create();
  for (const name of ['inactive-a', 'inactive-b', 'old/b']) repository.git('branch', name);
  const story = await Story.open(repository);

  await story.press('r.');
  expect(story.text).toContain("a name cannot end with '.'");
  await story.press('.', enter);
  expect(story.text).toContain("Cannot rename: a name cannot contain '..'");
  await story.press(`${clearLine}main/x`);
  expect(story.text).toContain('main exists, and a name cannot be both');

  await story.press(escape, `/inactive-*${enter}arold/*`);
  expect(story.text).toMatch(
    /from {2}inactive-\*[^]*✓ inactive-a → old\/a[^]*× inactive-b → old\/b +old\/b already exists/,
  );
  await story.press(`${clearLine}older/*${enter}`, 'y');
  expect(repository.branches()).toEqual(['main', 'old/b', 'older/a', 'older/b']);
});

test('the history undoes an earlier operation, after a restart', async () => {
  const repository = TestRepository.create();
  for (const name of ['a', 'b']) repository.git('branch', name);
  for (const name of ['a', 'b']) await repository.run('delete', name, '-y');
  const story = await Story.open(repository);

  await story.press('H', `j${enter}`, 'y', 'H');
  expect(repository.branches()).toEqual(['a', 'main']);
  expect(story.text).toMatch(/undo 1 \(a\)[^]*delete b\n.*delete a {2}undone/);
});

test('C proposes what has landed, and can mark what it leaves alone', async () => {
  const repository = TestRepository.create();
  for (const name of ['landed', 'stale']) repository.branchWithWork(name, 2);
  repository.git('merge', '-q', '--squash', 'landed');
  repository.commit('Land it', {});
  const story = await Story.open(repository);

  await story.press('C');
  expect(story.text).toMatch(
    /Safe \(1\)\n.*landed +squashed into main[^]*Left alone: stale \(1\).*\n.*stale +no commit for/,
  );
  await story.press('fy');
  expect(repository.branches()).toEqual(['main', 'stale']);
  await story.press('C', 'a');
  expect(story.marks).toEqual(['stale']);
});

test('A archives a branch, is:archived shows it, and A brings it back', async () => {
  const repository = TestRepository.create();
  repository.branchWithWork('inactive-x');
  const story = await Story.open(repository);

  await story.press('A', 'y');
  expect(story.names).toEqual(['main']);
  await story.press(`/is:archived${enter}`);
  expect(story.names).toEqual(['refs/archive/inactive-x']);
  await story.press('A', 'y');
  expect(repository.refs()).toEqual(['refs/heads/inactive-x', 'refs/heads/main']);
});

test('p protects a branch from deletion, and lifts that again', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'a');
  const { config } = repository.state();
  const story = await Story.open(repository);

  await story.press('p', 'd', 'f', 'y');
  expect(story.text).toContain('protected: by refs/heads/a in refs-tui.protect');
  await story.press(escape, 'p');
  expect(repository.state()).toMatchObject({ config, refs: { length: 2 } });
  await story.press('jp');
  expect(story.text).toContain('It stays protected (the base)');
});

test("c switches, shows git's refusal, and overwrites not even an ignored file", async () => {
  const repository = TestRepository.create();
  repository.branchWithWork('topic');
  repository.write('.git/info/exclude', 'Work-*\n');
  repository.write('Work-1-on-topic.txt', 'mine');
  const story = await Story.open(repository);

  await story.press('c');
  expect(story.text).toMatch(/git will not switch:.*would be overwritten/);
  expect(repository.read('Work-1-on-topic.txt')).toBe('mine');

  repository.git('clean', '-qfx');
  await story.press('c');
  expect([repository.git('branch', '--show-current'), story.lines[0]]).toEqual([
    'topic',
    expect.stringContaining('on topic'),
  ]);
});

test('c on a remote branch makes a tracking branch, and leaves none behind when git refuses', async () => {
  const { repository } = withOrigin();
  repository.branchWithWork('theirs');
  repository.git('push', '-q', 'origin', 'theirs');
  repository.git('branch', '-D', 'theirs');
  repository.write('Work-1-on-theirs.txt', 'in the way');
  const before = repository.state();
  const story = await Story.open(repository);

  await story.press(tab, 'c', 'y');
  expect([story.text, repository.state()]).toEqual([
    expect.stringContaining('git will not switch'),
    before,
  ]);

  repository.git('clean', '-qf');
  await story.press('c', 'y');
  expect(repository.git('status', '-sb')).toBe('## theirs...origin/theirs');
});

test("the server is included only by p, named exactly, and changed only after 'yes'", async () => {
  const { repository, server } = withOrigin();
  repository.git('branch', 'a');
  repository.git('push', '-q', '-u', 'origin', 'a');
  const story = await Story.open(repository);

  await story.press('d');
  expect(story.text).not.toContain('on origin');
  await story.press('p', 'y', `y${enter}`);
  expect(story.text).toMatch(
    /This changes origin for everyone[^]*on origin: delete refs\/heads\/a/,
  );
  expect(server.branches()).toEqual(['a', 'main']);

  await story.press(`es${enter}`);
  expect([server.branches(), repository.branches()]).toEqual([['main'], ['main']]);

  await story.press('u');
  expect(story.text).toContain('on origin: create refs/heads/a');
  await story.press('y', `yes${enter}`);
  expect([server.branches(), repository.branches()]).toEqual([
    ['a', 'main'],
    ['a', 'main'],
  ]);
});

test('F fetches and prunes, and a pruned tip can be had back after a full prune', async () => {
  const { repository, server } = withOrigin();
  const tip = repository.branchWithWork('a');
  repository.git('push', '-q', 'origin', 'a');
  repository.git('branch', '-D', 'a');
  server.git('branch', '-D', 'a');
  server.git('branch', 'a/b', 'main');
  const story = await Story.open(repository);

  await story.press(tab, 'F');
  expect(story.text).toContain('Fetched origin. Pruned origin/a;');
  expect(story.names).toEqual(expect.arrayContaining(['refs/remotes/origin/a/b']));

  repository.git('branch', '-rd', 'origin/a/b');
  repository.prune();
  await story.press('u', 'y');
  expect(repository.id('origin/a')).toBe(tip);
});

test('picking gives the marked refs, and changes nothing', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'a');
  const story = await Story.open(repository, { purpose: 'pick' });

  await story.press('d');
  expect(story.text).toContain('Picking changes nothing');
  await story.press(`a${enter}`);
  expect(story.ending).toEqual({ reason: 'picked', names: ['refs/heads/a', 'refs/heads/main'] });
});

test('c will not leave commits behind on a detached HEAD', async () => {
  const repository = TestRepository.create();
  repository.git('switch', '-q', '--detach');
  const tip = repository.commit('Only here');
  const story = await Story.open(repository);

  await story.press('c');
  expect(story.text).toContain(`first run: git branch NAME ${tip.slice(0, 7)}`);
  expect(repository.id('HEAD')).toBe(tip);
});

test('Esc in the review of a rename goes back to the name, and a root ref is refused at once', async () => {
  const repository = TestRepository.create();
  repository.git('branch', 'a');
  const story = await Story.open(repository);

  await story.press(`rbc${enter}`, escape);
  expect(story.text).toContain('abc‸');
  await story.press(escape, 'Rgr');
  expect(story.text).toContain(
    'Cannot rename: git keeps root refs for itself; choose a branch or a tag.',
  );
});
