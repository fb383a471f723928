import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { brokenRule, classifyName } from '../../src/model/ref-name.ts';
import { runCommand, scratchFolder, TestRepository } from '../support/repository.ts';
import { expectSameAsGit, seeded } from './oracle.ts';

const PIECES = ['refs/', 'heads/', 'a', 'b/c', 'HEAD', 'é', '/', '.', '.lock', '@', '{', '*', '-'];
const piece = fc.oneof(
  { arbitrary: fc.constantFrom(...PIECES), weight: 12 },
  fc.constantFrom(...Array.from(' ~^:?[]\\\x01\x7f')),
);
const name = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
const FLAGS = [
  '--normalize',
  '--print',
  '--allow-onelevel',
  '--no-allow-onelevel',
  '--refspec-pattern',
];

const check = (...words) => runCommand(scratchFolder(), ['check-ref-format', ...words]);

describe('check-ref-format', () => {
  it('agrees with git on generated names', async () => {
    const outside = new TestRepository(scratchFolder());
    const flags = fc.oneof(
      { arbitrary: fc.array(fc.constantFrom(...FLAGS), { maxLength: 3 }), weight: 3 },
      fc.constant(['--branch']),
    );

    await fc.assert(
      fc.asyncProperty(flags, name, async (chosen, text) => {
        await expectSameAsGit(outside, ['check-ref-format', ...chosen, text]);
      }),
      seeded(60),
    );
  });

  it('agrees with git on misuse', async () => {
    const outside = new TestRepository(scratchFolder());
    const lines = [
      [],
      ['--branch'],
      ['--branch', 'a', 'b'],
      ['--print', '--branch', 'a'],
      ['a/b', '--print'],
      ['--', 'a/b'],
      ['--norm', 'a/b'],
    ];

    for (const words of lines) {
      expect((await expectSameAsGit(outside, ['check-ref-format', ...words])).code).toBe(129);
    }
  });

  it('expands branch shorthands as git does', async () => {
    const repository = TestRepository.create();
    repository.addRemote();
    repository.git('push', '-q', '-u', 'origin', 'main');
    repository.git('checkout', '-q', '--detach');
    repository.git('checkout', '-q', '--track', '-b', 'first', 'main');
    repository.git('checkout', '-q', '--track', '-b', 'second', 'first');
    repository.git('branch', 'alone');

    const names = `@{-1} @{-2} @{-3} @{-4} @{-0} @{-01} @{-1}x x@{-1} @{u} @{UPSTREAM} HEAD@{u} @@{u} first@{u}
      @{-1}@{u} @{u}@{u} first@{u}x main@{u} alone@{u} nowhere@{u} @{push} @{1} @ HEAD`;
    for (const text of names.split(/\s+/))
      await expectSameAsGit(repository, ['check-ref-format', '--branch', text]);

    expect((await repository.run('check-ref-format', '--branch', '@{-1}')).stdout).toBe('first\n');
  });

  it.each([
    ['refs/heads/a', 0],
    ['HEAD', 0],
    ['worktrees/other/HEAD', 0],
    ['main-worktree/refs/bisect/bad', 0],
    ['heads/a', 1],
    ['main', 1],
    ['refs', 1],
    ['worktrees/HEAD', 1],
    ['worktrees/../HEAD', 1],
    ['refs/heads/a..b', 1],
  ])('with --fully-qualified, %s gives %i', async (text, code) => {
    expect((await check('--fully-qualified', text)).code).toBe(code);
  });

  it('names the broken rule only when asked', async () => {
    expect(await check('a/b..c')).toMatchObject({ code: 1, stderr: '' });
    expect((await check('--explain', 'a/b..c')).stderr).toBe(
      "refs-tui: 'a/b..c' is not valid: a name cannot contain '..'\n",
    );
  });
});

describe('the rules for names', () => {
  it('call a name safe only if it stays inside refs/', () => {
    const anyBytes = fc.array(fc.oneof(piece, fc.constantFrom('..', '\0', '\xff')), {
      maxLength: 9,
    });

    fc.assert(
      fc.property(anyBytes, (pieces) => {
        const text = `refs/${pieces.join('')}`;

        expect(classifyName(text) === 'valid').toBe(brokenRule(text) === null);
        if (/\0|[/\\]\.\.(?:[/\\]|$)/.test(text)) expect(classifyName(text)).toBe('unsafe');
      }),
      seeded(2000),
    );
  });

  it('answer for a name of a million bytes', () => {
    expect(brokenRule(`refs/${'a.loc/'.repeat(200_000)}.`)).toBe(
      "no part of a name can begin with '.'",
    );
  });
});
