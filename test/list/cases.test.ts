import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, inject, it } from 'vitest';
import { REF_FORMAT, runCommand, scratchFolder, TestRepository } from '../support/repository.ts';
import { CURRENT, expectSameAsGit, ORACLE_VERSION, withConfig } from './oracle.ts';
import { createRefs, writeObject } from './zoo.ts';

const NAMES = '--format=%(refname)';
const itOnCurrent = it.skipIf(ORACLE_VERSION < CURRENT);

function withBranches(...names) {
  const repository = TestRepository.create();
  const head = repository.id('HEAD');
  createRefs(
    repository,
    names.map((name) => [`refs/heads/${name}`, head]),
  );

  return repository;
}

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
    expect(stderr).toMatch(/bad\.\.name.*\n.*empty\n.*garbage\n$/);
  });

  itOnCurrent('stop the listing where git stops', async () => {
    const repository = withBrokenRefs();
    const formats = ['%(objectname:short)', '%(objecttype)', '%(ahead-behind:main)', '%(describe)'];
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

describe('--stdin', () => {
  const clean = 'refs/heads/café\nrefs/heads/b*\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  it.each([
    ['clean lines', clean],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['no last newline', clean.trimEnd()],
    ['empty lines', `\n${clean}\n`],
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', utf16(`\ufeff${clean.replaceAll('\n', '\r\n')}`)],
    ['big-endian UTF-16', utf16(`\ufeff${clean}`).swap16()],
    ['UTF-16 without a mark', utf16(clean)],
  ])('reads %s', async (_, input) => {
    const { stdout } = await withBranches('a', 'b1', 'caf\xc3\xa9').run('list', NAMES, '--stdin', {
      input,
    });

    expect(stdout).toBe('refs/heads/b1\nrefs/heads/café\n');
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

  it.skipIf(process.env.REFS_TUI_SKIP_BUILD)('ends quietly when its reader does', () => {
    const repository = withBranches('a', 'b', 'c');
    const wide = `--format=%(refname)%0a${'%(align:9999)%(end)'.repeat(30)}`;
    const script = '{ "$@"; echo "exit $?" >&2; } | head -1';
    const { stdout, stderr } = spawnSync(
      'sh',
      ['-c', script, 'sh', process.execPath, inject('program'), 'list', wide],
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

describe('what list adds to git', () => {
  it('suggests the field that was meant', async () => {
    expect(await withBranches().run('list', '--sort=-commiterdate')).toMatchObject({
      code: 128,
      stderr: "refs-tui: unknown field name 'commiterdate'; did you mean 'committerdate'?\n",
    });
  });

  it('hints at refs/, on a terminal only', async () => {
    const repository = withBranches('inactive-a');

    expect((await repository.run('list', 'inactive-*', { tty: true })).stderr).toContain(
      "try 'refs/heads/inactive-*'",
    );
    expect((await repository.run('list', 'inactive-*')).stderr).toBe('');
    expect((await repository.run('list', '**/inactive-*', 'refs', { tty: true })).stderr).toBe('');
  });

  it('warns of blanks around a pattern', async () => {
    expect(
      await withBranches().run('list', '--stdin', { input: 'refs/heads/main \n' }),
    ).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining("'refs/heads/main ' cannot match"),
    });
  });

  it('colours on a terminal unless told not to', async () => {
    const repository = withBranches();
    const words = ['list', '--format=%(color:red)x'];
    const terminal = { tty: true, env: { TERM: 'xterm' } };

    expect((await repository.run(...words, terminal)).stdout).toBe('\x1b[31mx\x1b[m\n');
    expect((await repository.run(...words, '--no-color', terminal)).stdout).toBe('x\n');
  });

  it('applies a query after sorting and before counting, whatever the settings', async () => {
    const repository = withBranches('old-a', 'old-b', 'old-c', 'zebra');
    repository.git('config', 'refs-tui.exclude', 'old-c');
    const { stdout } = await repository.run(
      'list',
      NAMES,
      '--query',
      'old-*',
      '--sort=-refname',
      '--count=2',
    );

    expect(stdout).toBe('refs/heads/old-c\nrefs/heads/old-b\n');
  });

  it('prints JSON', async () => {
    const repository = withBranches();
    repository.git('symbolic-ref', 'refs/heads/é', 'refs/heads/main');
    const { json } = await repository.run(
      'list',
      '--json',
      '--format=%(refname:short): %(subject)',
      'refs/heads/é',
    );

    expect(json()).toEqual([
      {
        ref: 'refs/heads/é',
        oid: repository.id('HEAD'),
        target: 'refs/heads/main',
        text: 'é: Start',
        fields: { 'refname:short': 'é', subject: 'Start' },
      },
    ]);
  });

  it('counts, finds bases and reads trailers on a git that cannot', async () => {
    const repository = TestRepository.create();
    repository.branchWithWork('topic', 2);
    repository.commit('Fix\n\nCloses: 7');
    const format =
      '--format=%(ahead-behind:main) %(is-base:topic~1) %(trailers:key=closes,valueonly,separator=)';

    expect((await repository.run('list', format)).stdout).toBe('0 0  7\n2 1 (topic~1) \n');
  });
});
