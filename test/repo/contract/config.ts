import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, TestRepository } from '../../support/repository.ts';
import { addWorktree, latin1, writeGitFile } from '../support.ts';

const SYNTAX = String.raw`
[Branch "Caf${'\xe9'} \"x\" a.b"] ; comment
	Description = "two  spaces" and\ttab\n# comment
	flag
	empty =
	long = one \
two
[Old.Style] key = a;b
[quoted]
	value = " #kept; "  ${'\r'}
`;

export function describeConfig(open) {
  async function expectSameAsGit(repo, env = {}) {
    const { entries } = await (await open(repo, env)).readConfig();
    const listed = entries.map(([key, value]) => `${key}${value === null ? '' : `\n${value}`}\0`);

    expect(listed.join('')).toBe(repo.git('config', '-lz', { env, encoding: 'latin1' }));

    return new Map(entries);
  }

  test('reads quotes, escapes, comments and bytes as git does', async () => {
    const repo = TestRepository.create();
    appendFileSync(join(repo.gitDir, 'config'), latin1(SYNTAX));

    expect((await expectSameAsGit(repo)).get('branch.Caf\xe9 "x" a.b.flag')).toBeNull();
  });

  test('reads every scope in order', async () => {
    const repo = TestRepository.create();
    const home = new TestRepository(scratchFolder('home'));
    const linked = addWorktree(repo, 'side');
    for (const file of ['system', '.config/git/config', '.gitconfig']) {
      home.write(file, `\ufeff[refs-tui]\nprotect = ${file}\n`);
    }
    repo.git('config', 'extensions.worktreeConfig', 'true');
    linked.git('config', '--worktree', 'refs-tui.protect', 'worktree');

    const values = await expectSameAsGit(linked, {
      HOME: home.path,
      GIT_CONFIG_NOSYSTEM: '0',
      GIT_CONFIG_SYSTEM: join(home.path, 'system'),
      GIT_CONFIG_COUNT: '1',
      GIT_CONFIG_KEY_0: 'Refs-Tui.View.Old.Query',
      GIT_CONFIG_VALUE_0: 'café',
      GIT_CONFIG_PARAMETERS: String.raw`'a.b'='it'\''s' 'a.c=old style' 'a.d' 'a.e'=`,
    });

    expect(values.get('refs-tui.protect')).toBe('worktree');
  });

  test('follows includes whose conditions hold', async () => {
    const repo = TestRepository.create({ path: join(scratchFolder(), 'Shop'), branch: 'team/a' });
    const conditions = {
      [`gitdir:${repo.path}/`]: true,
      'gitdir:Shop/.git': true,
      'gitdir:shop/': false,
      'gitdir/i:shop/': true,
      'gitdir:~/': false,
      'onbranch:team/': true,
      'onbranch:t*': false,
      'onbranch:team/[[:alpha:]]': true,
      'onbranch:t?am/[a-c]': true,
      'hasconfig:remote.*.url:/srv/**': true,
      'hasconfig:remote.*.url:/other/**': false,
      'unknown:x': false,
    };
    for (const [index, condition] of Object.keys(conditions).entries()) {
      writeGitFile(repo, `parts/${index}`, `[include]\npath = n${index}\npath = absent\n`);
      writeGitFile(repo, `parts/n${index}`, `[seen]\nn${index}\n`);
      repo.git('config', `includeIf.${condition}.path`, `parts/${index}`);
    }
    repo.git('remote', 'add', 'origin', '/srv/team/shop.git');

    const values = await expectSameAsGit(repo);

    expect(Object.keys(conditions).map((_, index) => values.has(`seen.n${index}`))).toEqual(
      Object.values(conditions),
    );
  });

  test.each([
    ['a bad line', '[a]\nb = "open\n', /bad config line \d+ in file/],
    ['an include of itself', '[include]\npath = config\n', /include depth/],
  ])('names %s', async (_, text, message) => {
    const repo = TestRepository.create();
    appendFileSync(join(repo.gitDir, 'config'), text);

    await expect(open(repo).then((repository) => repository.readConfig())).rejects.toThrow(message);
  });
}
