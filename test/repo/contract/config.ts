import { appendFileSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join, relative } from 'node:path';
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
      'hasconfig:remote.*.url:/srv/': false,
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

  test('takes no notice of GIT_CONFIG, which is for git config alone', async () => {
    const repo = TestRepository.create();
    const other = writeGitFile(repo, 'other', '');
    const repository = await open(repo, { GIT_CONFIG: other });

    await repository.setConfig([{ key: 'refs-tui.protect', values: ['keep'] }]);

    expect((await repository.readConfig()).get('refs-tui.protect')).toBe('keep');
    expect(readFileSync(other, 'utf8')).toBe('');
  });

  test('follows includes through linked homes, projects, dotfiles and branches', async () => {
    const disk = new TestRepository(scratchFolder('disk'));
    const at = (name) => join(disk.path, name);
    const repo = TestRepository.create({ path: at('home/[dot]/shop') });
    const includes = {
      'includeIf "gitdir:~/?dot?/"': '~/part',
      'includeIf "gitdir:./shop/"': 'part',
      [`includeIf "gitdir:${at('shortcut')}/"`]: 'part',
      'includeIf "onbranch:main"': 'deep/../beside',
      include: `~${userInfo().username}/${relative(userInfo().homedir, at('home/part'))}`,
    };
    const lines = Object.entries(includes).map(([header, path]) => `[${header}]\npath = ${path}\n`);
    disk.write('home/[dot]/gitconfig', lines.join(''));
    for (const file of ['part', '[dot]/beside']) disk.write(`home/${file}`, '[a]\nseen\n');
    symlinkSync('home', at('link'));
    symlinkSync('[dot]/gitconfig', at('home/.gitconfig'));
    symlinkSync('[dot]/shop', at('home/deep'));
    symlinkSync(repo.path, at('shortcut'));
    repo.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main');
    repo.git('symbolic-ref', 'HEAD', 'refs/heads/alias');
    const env = { HOME: at('link'), PWD: at('shortcut') };

    await expectSameAsGit(repo, env);

    expect(repo.git('config', '--get-all', 'a.seen', { env }).split('\n').length).toBeGreaterThan(
      3,
    );
  });

  test('reads a relative GIT_CONFIG_GLOBAL from the top of the work tree', async () => {
    const repo = TestRepository.create();
    repo.write('team.config', '[refs-tui]\nprotect = keep\n');
    mkdirSync(join(repo.path, 'inner'));
    const inner = new TestRepository(join(repo.path, 'inner'));

    const values = await expectSameAsGit(inner, { GIT_CONFIG_GLOBAL: 'team.config' });

    expect(values.get('refs-tui.protect')).toBe('keep');
  });

  test('sets and unsets variables as git config does, in their places', async () => {
    const [repo, twin] = [TestRepository.create(), TestRepository.create()];
    const text =
      '[branch "a.B"]\n\tMerge = old\n\tremote = origin\n[only]\n\tone = 1\n[last]\n\tx = 1\n';
    const changes = [
      { key: 'branch.a.B.merge', values: ['refs/heads/new'] },
      { key: 'branch.a.B.pushRemote', values: ['-fork'] },
      { key: 'only.one', values: [] },
      { key: 'absent.one', values: [] },
      { key: 'new.sub.one', values: ['two\nlines; "quoted"'] },
    ];
    for (const each of [repo, twin]) appendFileSync(join(each.gitDir, 'config'), text);

    await (await open(repo)).setConfig(changes);
    for (const { key, values } of changes) {
      twin.tryGit([
        'config',
        values.length > 0 ? '--replace-all' : '--unset',
        '--',
        key,
        ...values,
      ]);
    }

    expect(repo.read('.git/config')).toBe(twin.read('.git/config'));
  });

  test("sets several values, bytes, and a worktree's own, and reads each file apart", async () => {
    const repo = TestRepository.create();
    const linked = addWorktree(repo, 'side');
    const repository = await open(repo);
    expect(repository.readOwnConfig()).toHaveLength(1);
    repo.git('config', 'extensions.worktreeConfig', 'true');

    await repository.setConfig([{ key: 'a.caf\xe9.b', values: ['1', '\xe9'] }]);
    await repository.setConfig([{ key: 'a.b', values: ['side'], worktree: 'side' }]);
    const [shared, ...others] = repository.readOwnConfig();

    expect(shared.entries.slice(-2)).toEqual([
      ['a.caf\xe9.b', '1'],
      ['a.caf\xe9.b', '\xe9'],
    ]);
    expect(others).toEqual([
      { worktree: null, entries: [] },
      { worktree: 'side', entries: [['a.b', 'side']] },
    ]);
    expect(linked.git('config', 'a.b')).toBe('side');
    await expect(
      repository.setConfig([{ key: 'a.b', values: ['1'], worktree: 'gone' }]),
    ).rejects.toThrow("'gone' is gone");
    await expect(repository.setConfig([{ key: 'a]\n[b.c', values: ['1'] }])).rejects.toThrow(
      'cannot hold',
    );
  });

  test.each([
    ['an include that is a folder', '[include]\npath = objects\n', /objects/],
    ['an include with no path', '[include]\npath\n', /include\.path/],
    ['an unknown home', '[include]\npath = ~no-such-user/x\n', /no-such-user/],
    ['a bad line', '[a]\nb = "open\n', /bad config line \d+ in file/],
    ['an include of itself', '[include]\npath = config\n', /include depth/],
  ])('names %s', async (_, text, message) => {
    const repo = TestRepository.create();
    appendFileSync(join(repo.gitDir, 'config'), text);

    await expect(open(repo).then((repository) => repository.readConfig())).rejects.toThrow(message);
  });
}
