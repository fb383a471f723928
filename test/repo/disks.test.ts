// Shared repositories, links, and disks that lack what a local Linux one has.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { retryWhileInUse } from '../../src/repo/files/file-system.ts';
import { attachmentOf } from '../../src/repo/git/git.ts';
import { BACKENDS, hasRefFiles, scratchFolder, TestRepository } from '../support/repository.ts';
import { locksIn, writeGitFile } from './support.ts';

const UMASK = process.umask();

afterEach(() => {
  process.umask(UMASK);
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

/** Stands in for a disk that we cannot mount. `behave` gets the real function first. */
function onDiskWhere(name, behave) {
  const real = fs[name];
  vi.spyOn(fs, name).mockImplementation((...args) => behave(real, ...args));
  syncBuiltinESMExports();
}

function fail(code) {
  throw Object.assign(new Error(`${code}: refused`), { code });
}

let template;

/** The packed branches `a` and `b` with work of their own, `a` with config, and the tag `v1`. */
function shop() {
  if (!template) {
    template = TestRepository.create();
    template.branchWithWork('a');
    template.git('branch', 'b', 'a');
    template.git('config', 'branch.a.description', 'About');
    template.git('tag', '-m', 'Release', 'v1');
    template.git('pack-refs', '--all');
  }

  return template.copy();
}

function modesIn(repo) {
  const names = fs.readdirSync(repo.gitDir, { recursive: true });

  return new Map(names.map((name) => [name, fs.statSync(join(repo.gitDir, name))]));
}

describe.each(BACKENDS)('the %s backend', (backend) => {
  async function change(repo, ...words) {
    const result = await repo.run('--backend', backend, ...words, '--yes');

    expect(result, result.stdout).toMatchObject({ code: 0, stderr: '' });
  }

  async function expectRenameAndUndo(repo) {
    await change(repo, 'rename', 'a', 'new/a');
    expect(repo.git('config', 'branch.new/a.description')).toBe('About');

    await change(repo, 'undo');
    expect(repo.git('config', 'branch.a.description')).toBe('About');
    expect(repo.branches()).toEqual(['a', 'b', 'main']);
  }

  test.each([
    ['group', 0o077, { folder: 0o2770, file: 0o660, object: 0o440 }],
    ['all', 0o077, { folder: 0o2775, file: 0o664, object: 0o444 }],
    ['0640', 0o000, { folder: 0o2750, file: 0o640, object: 0o440 }],
    ['0600', 0o022, { folder: 0o700, file: 0o600, object: 0o400 }],
  ])('makes everything as core.sharedRepository=%s asks', async (setting, umask, modes) => {
    const repo = shop();
    repo.git('config', 'core.sharedRepository', setting);
    const before = modesIn(repo);
    process.umask(umask);

    await change(repo, 'rename', 'a', 'new/a');
    await change(repo, 'rename', '--tags', 'v1', 'v2');

    const made = [...modesIn(repo)].filter(([name]) => !before.has(name));
    const kindOf = (name) => (name.startsWith('objects') ? 'object' : 'file');
    const wrong = made
      .filter(([name]) => !name.startsWith('reftable'))
      .filter(
        ([name, stats]) =>
          (stats.mode & 0o7777) !== modes[stats.isDirectory() ? 'folder' : kindOf(name)],
      )
      .map(([name, stats]) => `${name} ${stats.mode.toString(8)}`);
    expect(made.map(([name]) => name)).toContain('refs-tui/journal/1.pack');
    expect(wrong).toEqual([]);
  });

  test('opens an earlier journal to the group once the repository is shared', async () => {
    const repo = shop();
    process.umask(0o077);
    await change(repo, 'delete', 'a');
    repo.git('config', 'core.sharedRepository', 'group');

    await change(repo, 'undo');

    const closed = [...modesIn(repo)].filter(
      ([name, { mode }]) => name.startsWith('refs-tui') && (mode & 0o060) !== 0o060,
    );
    expect(closed).toEqual([]);
  });

  test.each([
    ['has no hard links', 'linkSync', () => fail('EISDIR')],
    ['refuses chmod', 'chmodSync', () => fail('EPERM')],
    [
      'cannot flush a folder',
      'fsyncSync',
      (real, file) => (fs.fstatSync(file).isDirectory() ? fail('EINVAL') : real(file)),
    ],
  ])('works on a disk that %s', async (_, name, behave) => {
    const repo = shop();
    fs.chmodSync(join(repo.gitDir, 'config'), 0o777);
    onDiskWhere(name, behave);

    await expectRenameAndUndo(repo);

    expect(fs[name]).toHaveBeenCalled();
    expect(locksIn(repo)).toEqual([]);
  });

  describe.runIf(hasRefFiles)('with ref files', () => {
    test("lists every ref where Node cannot tell the entries' types", async () => {
      const repo = shop();
      repo.git('branch', 'café/crème');
      onDiskWhere('readdirSync', (real, path, options) =>
        options?.withFileTypes ? fail('ENOENT') : real(path, options),
      );

      const { stdout } = await repo.run('--backend', backend, 'list');

      expect(stdout).toBe(`${repo.git('for-each-ref')}\n`);
    });

    test.each(['refs/heads/', 'worktrees'])(
      'changes nothing if %s cannot be read',
      async (folder) => {
        const repo = shop();
        onDiskWhere('readdirSync', (real, path, options) =>
          String(path).endsWith(folder) ? fail('EIO') : real(path, options),
        );

        const { code, stderr } = await repo.run('--backend', backend, 'delete', 'a', '--yes');

        expect([code, stderr]).toEqual([1, expect.stringContaining(`${folder}: EIO`)]);
        expect(repo.branches()).toContain('a');
      },
    );

    test('writes through the links of git-new-workdir', async () => {
      const repo = shop();
      const other = new TestRepository(scratchFolder('workdir'));
      const linked = ['config', 'refs', 'logs', 'objects', 'packed-refs'];
      other.write('.git/HEAD', 'ref: refs/heads/main\n');
      for (const name of linked) fs.symlinkSync(join(repo.gitDir, name), join(other.gitDir, name));

      await change(other, 'delete', 'a');

      expect(repo.branches()).toEqual(['b', 'main']);
      expect(repo.read('.git/config')).not.toContain('About');
      expect(
        linked.filter((name) => !fs.lstatSync(join(other.gitDir, name)).isSymbolicLink()),
      ).toEqual([]);
    });

    test('works beside the files that a cloud drive puts in every folder', async () => {
      const repo = shop();
      for (const folder of ['refs', 'refs/tags', 'logs/refs', 'objects/pack', 'worktrees']) {
        for (const name of ['desktop.ini', 'Icon\r', '.DS_Store'])
          writeGitFile(repo, `${folder}/${name}`, '[Shell]\r\n');
      }

      await change(repo, 'delete', 'a', 'b', '--force');
      await change(repo, 'undo');

      expect(repo.branches()).toEqual(['a', 'b', 'main']);
      expect((await repo.run('verify')).stdout).toContain('refs/tags/desktop.ini');
    });

    test.each([
      ['core.packedRefsTimeout', 'packed-refs.lock'],
      ['core.filesRefLockTimeout', 'refs/heads/a.lock'],
    ])('waits for a lock as %s says', async (key, file) => {
      const repo = shop();
      const lock = writeGitFile(repo, file, '');
      repo.git('config', key, '0');
      expect((await repo.run('--backend', backend, 'delete', 'a', '--yes')).stderr).toContain(file);

      // Longer than the usual wait, which git's own backend need not be shown to outlast.
      repo.git('config', key, '-1');
      setTimeout(() => fs.rmSync(lock), backend === 'git' ? 0 : 1400);
      await change(repo, 'delete', 'a');
    });
  });

  test('works where .git is a symbolic link, as the repo tool makes it', async () => {
    const repo = shop();
    const store = join(scratchFolder(), 'shop.git');
    fs.renameSync(repo.gitDir, store);
    fs.symlinkSync(store, join(repo.path, '.git'));

    await expectRenameAndUndo(repo);

    expect((await repo.open(backend)).repository.location.workTree).toBe(repo.path);
  });
});

test.runIf(BACKENDS.includes('isomorphic-git')).each([
  ['reference', true],
  ['loose-object, committed', true],
  ['pack,-reference', false],
])('core.fsync=%s decides whether a ref is flushed', async (setting, flush) => {
  const repo = shop();
  repo.git('config', 'core.fsync', setting);
  onDiskWhere('writeFileSync', (real, ...args) => real(...args));

  await repo.run('--backend', 'isomorphic-git', 'rename', 'a', 'c', '--yes');

  const write = fs.writeFileSync.mock.calls.find(([path]) =>
    String(path).endsWith('.git/refs/heads/c.lock'),
  );
  expect(write[2]).toEqual({ flush });
});

test('a file that is in use is tried again on Windows, and only there', () => {
  const inUseTwice = () => {
    let tries = 0;

    return () => ++tries > 2 || fail('EPERM');
  };

  expect(() => retryWhileInUse(inUseTwice(), 'win32')).not.toThrow();
  expect(() => retryWhileInUse(inUseTwice(), 'linux')).toThrow('EPERM');
  expect(() => retryWhileInUse(() => fail('ENOENT'), 'win32')).toThrow('ENOENT');
});

test('on Windows no prompt is left to wait in a hidden console', () => {
  expect(attachmentOf('interactive', 'win32')).toMatchObject({
    windowsHide: false,
    detached: false,
  });
  expect(attachmentOf('network', 'win32').env).toEqual({ SSH_ASKPASS_REQUIRE: 'force' });
});
