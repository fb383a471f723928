import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { builtProgram } from '../support/program.ts';
import { REF_FORMAT, runCommand, scratchFolder, TestRepository } from '../support/repository.ts';
import { CURRENT, expectSameAsGit, ORACLE_VERSION, withConfig } from './oracle.ts';
import { createRefs, withBranches, writeObject } from './zoo.ts';

const NAMES = '--format=%(refname)';
const itOnCurrent = it.skipIf(ORACLE_VERSION < CURRENT);

describe('tags of tags, trees and blobs', () => {
  it('are listed and peeled to the end, and only those of commits pass a commit filter', async () => {
    const repository = TestRepository.create();
    repository.git('tag', '-m', 'Inner', 'inner');
    repository.git('tag', '-m', 'Outer', 'outer', 'inner');
    repository.git('tag', '-m', 'Tree', 'tree', 'HEAD^{tree}');
    repository.git('tag', '-m', 'Blob', 'blob', 'HEAD:Start.txt');
    const list = async (...words) =>
      (await repository.run('list', '--format=%(tag) %(*objecttype)', 'refs/tags', ...words))
        .stdout;

    expect(await list('--sort=-taggerdate')).toBe(
      'blob blob\ntree tree\nouter commit\ninner commit\n',
    );
    expect(await list('--contains')).toBe('inner commit\nouter commit\n');
    expect(await list('--no-merged')).toBe('');
    expect(await list('--points-at=HEAD')).toBe('inner commit\nouter commit\n');
  });
});

describe.skipIf(REF_FORMAT !== 'files')('broken refs', () => {
  function withBrokenRefs() {
    const repository = withBranches('a', 'z');
    const head = repository.id('HEAD');
    const missing = 'a'.repeat(head.length);
    const orphanedTag = writeObject(
      repository,
      'tag',
      `object ${missing}\ntype commit\ntag t\n\nText\n`,
    );

    repository.write('.git/refs/heads/empty', '');
    repository.write('.git/refs/heads/garbage', 'not an id\n');
    repository.write('.git/refs/heads/bad..name', `${head}\n`);
    repository.write('.git/refs/heads/missing', `${missing}\n`);
    repository.write('.git/refs/heads/loop', 'ref: refs/heads/loop\n');
    repository.write('.git/refs/tags/t', `${orphanedTag}\n`);

    return repository;
  }

  it('are named on standard error while the rest is listed', async () => {
    const { code, stdout, stderr } = await withBrokenRefs().run('list', NAMES, 'refs/heads');

    expect([code, stdout]).toEqual([
      0,
      'refs/heads/a\nrefs/heads/main\nrefs/heads/missing\nrefs/heads/z\n',
    ]);
    expect(stderr).toMatch(/bad\.\.name.*\n.*empty;.*\n.*garbage; see 'refs-tui verify'\n$/);
  });

  itOnCurrent('stop the listing where git stops', async () => {
    const repository = withBrokenRefs();
    const formats = ['%(objectname:short)', '%(objecttype)', '%(ahead-behind:main)'];
    const filters = [
      '--no-sort',
      '--count=1',
      '--sort=-refname',
      '--contains',
      '--merged',
      '--points-at=HEAD',
      'refs/tags',
    ];

    for (const format of formats) {
      for (const filter of filters)
        await expectSameAsGit(repository, ['list', `--format=${format}`, filter]);
    }
  });

  it('include a tag whose target is missing, which is named', async () => {
    expect(await withBrokenRefs().run('list', '--format=%(*subject)', 'refs/tags')).toMatchObject({
      code: 128,
      stderr: expect.stringMatching(/missing object a+ for refs\/tags\/t/),
    });
  });

  it('include files that git takes for refs when it shortens a name', async () => {
    const repository = withBranches('stray', 'deep/stray', 'refs/x', 'ORIG_HEAD');
    for (const name of ['stray', 'deep/stray', 'refs/x', 'ORIG_HEAD']) {
      repository.write(`.git/${name}`, `${repository.id('HEAD')}\n`);
    }

    const { output } = await expectSameAsGit(repository, [
      'list',
      '--format=%(refname:short)',
      'refs/heads',
    ]);
    expect(output).toBe('heads/ORIG_HEAD\nheads/deep/stray\nmain\nheads/refs/x\nheads/stray\n');
  });

  it('do not include a COMMIT_EDITMSG that holds an id', async () => {
    const repository = TestRepository.create();
    repository.write('.git/COMMIT_EDITMSG', `${repository.id('HEAD')}\n`);

    expect((await repository.run('list', NAMES, '--include-root-refs')).stdout).toBe(
      'HEAD\nrefs/heads/main\n',
    );
  });
});

describe('surroundings', () => {
  const format =
    '--format=%(refname:short) %(HEAD) %(worktreepath) %(parent) %(numparent) %(objectsize:disk) %(upstream:track)';

  it('gives the answers of git in a subfolder, a linked worktree, and bare and shallow clones', async () => {
    const repository = TestRepository.create();
    repository.commit('Second', { 'sub/file': '' });
    const [linked, bare, shallow] = ['linked', 'bare', 'shallow'].map((name) =>
      scratchFolder(name),
    );
    repository.git('worktree', 'add', '-q', '-b', 'other', linked);
    repository.git('clone', '-q', '--bare', '.', bare);
    repository.git('clone', '-q', '--depth=1', `file://${repository.path}`, shallow);

    for (const path of [join(repository.path, 'sub'), linked, bare, shallow]) {
      const { output } = await expectSameAsGit(new TestRepository(path), [
        'list',
        format,
        'refs/heads',
      ]);
      expect(output).toContain('main');
    }
  });

  it('lists nothing before the first commit, and fails as git does outside a repository', async () => {
    expect(await TestRepository.create({ empty: true }).run('list', format)).toMatchObject({
      code: 0,
      stdout: '',
    });
    expect(await runCommand(scratchFolder(), ['list'])).toMatchObject({
      code: 128,
      stderr: expect.stringContaining('not a git repository'),
    });
  });

  it('gives the base of a delta', async () => {
    const repository = TestRepository.create();
    for (const name of ['a', 'b']) {
      repository.git(
        'tag',
        name,
        writeObject(repository, 'blob', `${'Much the same.\n'.repeat(99)}${name}`),
      );
    }
    repository.git('repack', '-qad');

    expect((await expectSameAsGit(repository, ['list', '--format=%(deltabase)'])).output).toMatch(
      /[1-9]/,
    );
  });

  it('lengthens short ids until they are unique', async () => {
    const repository = TestRepository.create();
    const blobs = Array.from(
      { length: 900 },
      (_, index) => `blob\nmark :${index + 1}\ndata <<.\n${index}\n.\nget-mark :${index + 1}\n`,
    );
    const ids = repository.git('fast-import', '--quiet', { input: blobs.join('') }).split('\n');
    createRefs(
      repository,
      ids.map((oid, index) => [`refs/tags/${index}`, oid]),
    );

    expect(
      (await expectSameAsGit(repository, ['list', '--format=%(objectname:short=4)'])).output,
    ).toMatch(/^\w{5}$/m);
  });

  it('ends quietly when its reader does', () => {
    const repository = withBranches('a', 'b', 'c');
    const wide = `--format=%(refname)%0a${'%(align:9999)%(end)'.repeat(30)}`;
    const script = '{ "$@"; echo "exit $?" >&2; } | head -1';
    const { stdout, stderr } = spawnSync(
      'sh',
      ['-c', script, 'sh', process.execPath, builtProgram(), 'list', wide],
      {
        cwd: repository.path,
        encoding: 'utf8',
      },
    );

    expect([stdout, stderr]).toEqual(['refs/heads/a\n', 'exit 0\n']);
  });
});

describe.skipIf(spawnSync('ssh-keygen', ['-?']).error)('signatures', () => {
  function signed() {
    const repository = TestRepository.create();
    const key = join(scratchFolder(), 'key');
    spawnSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
    repository.git('config', 'gpg.format', 'ssh');
    repository.git('config', 'user.signingKey', key);
    repository.git('config', 'gpg.ssh.allowedSignersFile', join(repository.path, 'signers'));
    repository.write(
      'signers',
      `signer@example.com ${spawnSync('ssh-keygen', ['-y', '-f', key]).stdout}`,
    );
    repository.git('branch', 'unsigned');
    repository.git('commit', '-q', '-S', '--allow-empty', '-m', 'Signed');
    repository.git('tag', '-s', '-m', 'Signed', 'v1');

    const forged = `${repository.git('cat-file', 'commit', 'HEAD')} again\n`;
    repository.git('branch', 'forged', writeObject(repository, 'commit', forged));

    return repository;
  }

  it('are graded on any git', async () => {
    const { stdout } = await signed().run(
      'list',
      '--format=%(signature:grade)%(*signature:grade) %(signature:signer)',
    );

    expect(stdout).toBe('B \nG signer@example.com\nN \nG \n');
  });

  itOnCurrent('read as in git', async () => {
    const parts = [
      '',
      ':',
      ':grade',
      ':signer',
      ':key',
      ':fingerprint',
      ':primarykeyfingerprint',
      ':trustlevel',
    ];
    const format = parts.map((part) => `%(signature${part}) %(*signature${part})%0a`).join('');

    await expectSameAsGit(
      signed(),
      ['list', `--format=${format}%(contents:signature)`],
      withConfig([['log.showSignature', 'true']]),
    );
  });
});
