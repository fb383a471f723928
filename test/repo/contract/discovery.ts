import { chownSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  OBJECT_FORMAT,
  REF_FORMAT,
  scratchFolder,
  TestRepository,
} from '../../support/repository.ts';
import { addWorktree, cloneOf } from '../support.ts';

function locationOf(repo, differences = {}) {
  return {
    gitDir: repo.gitDir,
    commonDir: repo.gitDir,
    dataDir: repo.gitDir,
    worktreeId: null,
    workTree: repo.path,
    refFormat: REF_FORMAT,
    objectFormat: OBJECT_FORMAT,
    ...differences,
  };
}

export function describeDiscovery(open) {
  test('finds the repository from a subfolder, through spaces and a symbolic link', async () => {
    const repo = TestRepository.create({ path: join(scratchFolder(), 'my café') });
    const link = join(scratchFolder(), 'link');
    repo.write('a/b c/file', '');
    symlinkSync(join(repo.path, 'a/b c'), link);

    for (const folder of [repo.path, join(repo.path, 'a/b c'), link]) {
      expect((await open(folder)).location).toEqual(locationOf(repo));
    }
  });

  test('has no work tree in a bare repository, or inside the git directory', async () => {
    const bare = TestRepository.create({ bare: true });
    const repo = TestRepository.create();

    expect((await open(bare)).location).toEqual(locationOf(bare, { workTree: null }));
    expect((await open(join(repo.gitDir, 'objects'))).location).toEqual(
      locationOf(repo, { workTree: null }),
    );
  });

  test('reaches the shared refs from a linked worktree', async () => {
    const repo = TestRepository.create();
    const linked = addWorktree(repo, 'side');
    const repository = await open(linked);

    expect(repository.location).toEqual(
      locationOf(repo, {
        gitDir: join(repo.gitDir, 'worktrees/side'),
        workTree: linked.path,
        worktreeId: 'side',
      }),
    );
    expect((await repository.readRefs()).map((ref) => ref.name)).toEqual(repo.refs());
  });

  test('opens a submodule rather than its parent', async () => {
    const repo = TestRepository.create();
    repo.git('submodule', '-q', 'add', TestRepository.create().path, 'library');
    const gitDir = join(repo.gitDir, 'modules/library');
    const workTree = join(repo.path, 'library');
    const repository = await open(workTree);
    const [main] = await repository.readWorktrees(await repository.readConfig());

    expect(repository.location).toMatchObject({ gitDir, commonDir: gitDir, workTree });
    expect(main.path).toBe(workTree);
  });

  test('follows GIT_DIR and GIT_WORK_TREE', async () => {
    const repo = TestRepository.create();
    const elsewhere = scratchFolder();
    mkdirSync(join(repo.path, 'inner'));

    expect((await open(elsewhere, { GIT_DIR: repo.gitDir })).location).toEqual(
      locationOf(repo, { workTree: elsewhere }),
    );
    expect(
      (await open(join(repo.path, 'inner'), { GIT_DIR: '../.git', GIT_WORK_TREE: '..' })).location,
    ).toEqual(locationOf(repo));
    await expect(open(repo, { GIT_DIR: elsewhere })).rejects.toThrow(elsewhere);
  });

  test.runIf(REF_FORMAT === 'files')('finds refs where git does under GIT_COMMON_DIR', async () => {
    const repo = TestRepository.create();
    const own = cloneOf(repo, '--bare');
    const env = { GIT_DIR: own.path, GIT_COMMON_DIR: repo.gitDir };
    own.git('branch', 'only-own');
    repo.git('config', 'refs-tui.protect', 'keep');
    const repository = await open(repo, env);

    expect((await repository.readRefs()).map(({ name }) => name).join('\n')).toBe(
      repo.git('for-each-ref', '--format=%(refname)', { env }),
    );
    expect((await repository.readConfig()).get('refs-tui.protect')).toBe('keep');
  });

  test('works before the first commit', async () => {
    const repository = await open(TestRepository.create({ empty: true }));

    expect(await repository.readRefs()).toEqual([]);
    expect(await repository.readRootRefs()).toEqual([
      { name: 'HEAD', oid: null, target: 'refs/heads/main' },
    ]);
    expect(await repository.resolveRevisions(['HEAD'])).toEqual([null]);
  });

  test('says when there is no repository, no folder, or none below the ceiling', async () => {
    const folder = scratchFolder();
    const repo = TestRepository.create();
    repo.write('inner/file', '');

    await expect(open(folder)).rejects.toMatchObject({
      message: `not a git repository: ${folder}`,
      hint: expect.stringContaining('-C'),
    });
    await expect(open(join(folder, 'nowhere'))).rejects.toThrow('no such folder');
    await expect(open(join(repo.path, 'inner/file/deeper'))).rejects.toThrow('no such folder');
    await expect(
      open(join(repo.path, 'inner'), { GIT_CEILING_DIRECTORIES: repo.path }),
    ).rejects.toThrow('not a git repository');
  });

  test('names a .git file that leads nowhere, and does not look further up', async () => {
    const repo = TestRepository.create();
    repo.write('inner/.git', 'gitdir: ../gone\n');

    await expect(open(join(repo.path, 'inner'))).rejects.toThrow('not a git repository');
  });

  test('refuses an extension that it does not know, by name', async () => {
    const repo = TestRepository.create();
    repo.git('config', 'core.repositoryFormatVersion', '1');
    repo.git('config', 'extensions.teleport', 'true');

    await expect(open(repo)).rejects.toThrow(/extension.*teleport/);
  });

  test('refuses refs that are kept in another folder', async () => {
    const repo = TestRepository.create();
    const env = { GIT_REFERENCE_BACKEND: `${REF_FORMAT}://${repo.gitDir}` };

    await expect(open(repo, env)).rejects.toThrow('GIT_REFERENCE_BACKEND');
  });

  test('honours safe.bareRepository', async () => {
    const bare = TestRepository.create({ bare: true });
    const env = { GIT_CONFIG_GLOBAL: join(scratchFolder(), 'config') };
    bare.git('config', '--global', 'safe.bareRepository', 'explicit', { env });

    await expect(open(bare, env)).rejects.toThrow('safe.bareRepository');
    expect((await open(bare, { ...env, GIT_DIR: '.' })).location.gitDir).toBe(bare.path);
  });

  // Only root can give a folder away.
  test.runIf(process.getuid?.() === 0)("opens another's repository only if trusted", async () => {
    const repo = TestRepository.create();
    const env = { GIT_CONFIG_GLOBAL: join(scratchFolder(), 'config') };
    repo.git('config', 'safe.directory', '*');
    chownSync(repo.path, 12_345, 12_345);

    await expect(open(repo, env)).rejects.toMatchObject({
      message: expect.stringContaining('dubious ownership'),
      hint: expect.stringContaining(`safe.directory ${repo.path}`),
    });

    repo.git('config', '--global', 'safe.directory', `%(prefix)/${repo.path}`, { env });
    expect((await open(repo, env)).location).toEqual(locationOf(repo));
  });
}
