import { describe, expect, it } from 'vitest';
import { TestRepository } from '../support/repository.ts';
import { withBranches } from './zoo.ts';

const NAMES = '--format=%(refname)';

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
