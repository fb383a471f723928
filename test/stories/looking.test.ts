// The preview, details, diffs and the pager.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { partlyLanded } from '../support/partly-landed.ts';
import { BACKENDS, scratchFolder, TestRepository } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const { enter, escape } = KEYS;

async function openOn(repository, name, options) {
  const story = await Story.open(repository, { preview: true, columns: 150, rows: 40, ...options });
  await story.press(`/'${name}${enter}`);

  return story;
}

function withBranch(files) {
  const repository = TestRepository.create();
  repository.git('switch', '-q', '-c', 'topic');
  repository.commit('Change things', files);
  repository.git('switch', '-q', 'main');

  return repository;
}

test('the preview tells the fate of each commit, beside the list', async () => {
  const story = await openOn(partlyLanded(), 'topic');

  expect(story.text).toMatch(/topic +partial 1\/3.*│ 1 of 3 commits landed in main/);
  expect(story.text).toMatch(
    /● \w{7} Measure it +only here\n.*○ \w{7} Try a parser +elsewhere\n.*✓ \w{7} Split the lexer +landed\n.*┴ \w{7} main, 2 commits ago/,
  );
  expect(story.text).toMatch(/3 files +\+4 -0\n[^]*parser +\+2 +██\n/);
  expect(story.text).toMatch(/Only the work that has not landed: 2 commits[^]*\+wasm/);
  expect(story.text).not.toContain('+tokens');
});

test('on a narrow terminal it takes the empty rows, and gives them back', async () => {
  const repository = partlyLanded();
  const creations = Array.from(
    { length: 30 },
    (_, number) => `create refs/heads/b${number} main\n`,
  );
  repository.git('update-ref', '--stdin', { input: creations.join('') });

  const story = await openOn(repository, 'topic', { columns: 80, rows: 24 });
  expect(story.text).toMatch(/topic +partial.*\n ─+\n topic +\w{7}\n[^]*Measure it +only here/);

  await story.press(escape, 'g');
  expect(story.lines.filter((line) => /^.{4}b\d+ /.test(line)).length).toBeGreaterThan(12);

  await story.press('J');
  expect(story.text).toContain('The list leaves no room for the preview; enter shows the details.');
});

test('J and K scroll it, P hides it, and refs-tui.preview hides it from the start', async () => {
  const repository = partlyLanded();
  const story = await openOn(repository, 'topic', { rows: 16 });
  expect(story.text).toMatch(/↓ \d+ more lines \(J\)/);

  await story.press('JJJJJJJJJJ');
  expect(story.text).not.toMatch(/more line|1 of 3 commits/);
  await story.press('KKKKKKKKKK');
  expect(story.text).toContain('│ 1 of 3');

  await story.press('J', `/${KEYS.clearLine}'main${enter}`);
  expect(story.text).toMatch(/│ main +\w{7}\n[^]*· \w{7} Move on/);
  await story.press('P');
  expect(story.text).not.toContain('│');

  repository.git('config', 'refs-tui.preview', 'false');
  expect((await Story.open(repository, { preview: true })).text).not.toContain('│');
});

test('a key that the user has bound stays theirs', async () => {
  const repository = partlyLanded();
  repository.git('config', 'refs-tui.key.down', 'J');
  repository.git('config', 'refs-tui.key.help', 'D');
  const story = await Story.open(repository, { preview: true });

  await story.press('J', enter, 'D');
  expect(story.store.state.cursor).toBe(1);
  expect(story.paged).toBeNull();
});

test('nothing is loaded for the rows that the cursor only passes', async () => {
  const story = await Story.open(partlyLanded(), { preview: true });
  const loaded = new Set();
  const first = story.store.state.details.ref.name;
  story.store.subscribe(() => loaded.add(story.store.state.details.ref.name));

  story.send('j');
  await story.until(({ cursor }) => cursor === 1, { settles: false });
  expect(story.text).not.toMatch(/[┴·] \w{7} /);
  await story.press('j');

  expect([...loaded]).toEqual([first, `refs/heads/${story.cursor}`]);
});

test('a tag shows its message, and the commits since the tag before', async () => {
  const repository = TestRepository.create();
  repository.git('tag', 'v1');
  repository.commit('Old news');
  repository.git('tag', 'v2');
  repository.commit('Add search');
  repository.git('tag', '-m', 'Search at last', 'v3');

  const story = await Story.open(repository, { preview: true });
  await story.press(KEYS.tab, KEYS.tab);

  expect(story.text).toMatch(/Search at last[^]*✓ \w{7} Add search +landed\n.*┴ \w{7} v2\n/);
  expect(story.text).not.toMatch(/│.*Old news/);
});

test('details open the diff of what has not landed, of all, of a commit and of a file', async () => {
  const story = await openOn(partlyLanded(), 'topic', { columns: 80 });

  await story.press(enter, enter);
  expect(story.text).toMatch(/has not landed: 2 commits[^]*\+fast[^]*\+wasm/);
  expect(story.text).not.toContain('+tokens');
  expect(story.frame.join('\n')).toContain('\x1b[32m+wasm');

  await story.press(escape, `j${enter}`);
  expect(story.text).toMatch(/All changes since it left main[^]*\+tokens/);

  await story.press(escape, `j${enter}`);
  expect(story.text).toMatch(/Commit \w{7}[^]*Measure it[^]*\+fast/);
  expect(story.text).not.toContain('+wasm');

  await story.press('q', `jjjj${enter}`);
  expect(story.text).toMatch(/topic +· +lexer[^]*\+tokens/);
  expect(story.text).not.toContain('+fast');

  await story.press(escape);
  expect(story.text).toMatch(/▌ lexer/);
});

test('where a landed commit lies between others, each of the rest is shown by itself', async () => {
  const repository = withBranch({ one: 'first\n' });
  repository.git('switch', '-q', 'topic');
  const picked = repository.commit('Fix', { two: 'second\n' });
  repository.commit('Go on', { three: 'third\n' });
  repository.git('switch', '-q', 'main');
  repository.git('cherry-pick', picked);

  const story = await openOn(repository, 'topic', { columns: 80 });
  await story.press(enter, enter);

  expect(story.text).toMatch(/Change things[^]*\+first[^]*Go on[^]*\+third/);
  expect(story.text).not.toContain('+second');
});

test('files reach the screen as harmless text, cut with a word, and no filter runs', async () => {
  const trace = join(scratchFolder(), 'ran');
  const repository = withBranch({
    'a\x1b[2J': 'title \x1b]0;owned\x07\n',
    'b.png': '\0\x01',
    'c.lock': 'line\n'.repeat(3000),
    'd*': `${'x'.repeat(100_000)}\n`,
  });
  writeFileSync(join(repository.path, '.gitattributes'), '* diff=spy\n');
  for (const key of ['diff.spy.textconv', 'diff.spy.command', 'diff.external'])
    repository.git('config', key, `touch ${trace}; cat`);

  const story = await openOn(repository, 'topic');
  await story.press(enter, enter);
  expect(story.text).toContain(String.raw`+title \x1b]0;owned\x07`);
  expect(story.text).toMatch(/b\.png\n new file\n binary/);
  expect(story.frame.join('')).not.toMatch(/\x07|\x1b\[2J/);

  await story.press('G');
  expect(story.text).toMatch(/This file is cut here; D shows all of it in your pager[^]*d\*[^]*x…/);
  expect(existsSync(trace)).toBe(false);
});

test('D runs the git diff of the user, on the whole branch or on what is chosen', async () => {
  const repository = partlyLanded();
  repository.git('config', 'diff.noprefix', 'true');
  const story = await openOn(repository, 'topic');

  await story.press('D');
  expect(story.paged).toMatch(/diff --git lexer lexer[^]*\+wasm/);
  expect(story.paged).not.toContain('Move-on');

  await story.press(enter, 'jjD');
  expect(story.paged).toMatch(/^commit \w+[^]*Measure it[^]*\+fast/);
});

test('a textconv cache is not written by D', async () => {
  const repository = withBranch({ one: 'first\n' });
  writeFileSync(join(repository.path, '.gitattributes'), '* diff=loud\n');
  repository.git('config', 'diff.loud.textconv', 'tr a-z A-Z <');
  repository.git('config', 'diff.loud.cachetextconv', 'true');

  const story = await openOn(repository, 'topic');
  await story.press('D');

  expect(story.paged).toContain('+FIRST');
  expect(repository.refs('refs/notes/')).toEqual([]);
});

test('a partial clone shows commits, and fetches nothing for a diff', async () => {
  const server = withBranch({ one: 'first\n' });
  const clone = new TestRepository(scratchFolder());
  server.git('config', 'uploadpack.allowFilter', 'true');
  clone.git('clone', '-q', '--filter=blob:none', `file://${server.path}`, '.');
  clone.git('branch', 'topic', 'origin/topic');
  const before = clone.git('count-objects', '-v');

  const story = await openOn(clone, 'topic');
  expect(story.text).toMatch(/○ \w{7} Change things +elsewhere/);

  for (const keys of ['D', enter + enter]) {
    await story.press(keys);
    expect(story.text).toContain('This clone lacks some of the files, and looking never fetches');
  }
  expect(clone.git('count-objects', '-v')).toBe(before);
});

test.runIf(BACKENDS.includes('isomorphic-git'))(
  'the embedded backend shows commits, and refuses diffs by name',
  async () => {
    const story = await openOn(partlyLanded(), 'topic', { backend: 'isomorphic-git' });
    expect(story.text).toMatch(/● \w{7} Measure it +only here/);

    for (const keys of ['D', enter + enter]) {
      await story.press(keys);
      expect(story.text).toContain('Showing a diff needs git');
    }
  },
);

test('action keys in details act on the ref that is shown, whatever is marked', async () => {
  const repository = partlyLanded();
  const story = await openOn(repository, 'lower');

  await story.press(' ', `/${KEYS.clearLine}'topic${enter}`, enter, 'd');
  expect(story.text).toMatch(/Delete 1 branch[^]*topic/);

  await story.press(escape);
  expect(story.text).toContain('refs/heads/topic');

  await story.press('d', 'f', 'y');
  expect(repository.branches()).toEqual(['lower', 'main']);
});

test('details of a ref that has gone do not act on its neighbour', async () => {
  const repository = partlyLanded();
  const story = await Story.open(repository);
  await story.press('j', enter);

  repository.git('branch', '-D', story.cursor);
  await story.until(({ list }) => list.rows.length === 2);
  await story.press('d');

  expect(story.text).toMatch(/It no longer exists[^]*It is no longer in the list/);
});
