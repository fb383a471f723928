import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileGlob, hasGlobCharacters, MAX_GLOB_LENGTH } from '../../src/model/glob.ts';
import { seeded } from '../list/oracle.ts';

const textOf = (pieces) => fc.array(fc.constantFrom(...pieces)).map((chosen) => chosen.join(''));

/** The same meaning as a regular expression, which is slow but plainly right. */
function asExpression(pattern, pathname) {
  const anyByte = pathname ? '[^/]' : '.';
  const source = pattern.replace(/(?<=^|\/)\*{2,}(\/|$)|\*+|\?/g, (wildcard, folderEnd) => {
    if (folderEnd === '/') return pathname ? '(?:.*/)?' : '.*/';
    if (folderEnd === '') return '.*';

    return wildcard === '?' ? anyByte : `${anyByte}*`;
  });

  return new RegExp(`^${source}$`);
}

describe('compileGlob', () => {
  it.each([
    ['inactive-*', 'inactive-a/b', {}, true],
    ['inactive-*', 'inactive-a/b', { pathname: true }, false],
    ['a/**/b', 'a/b', { pathname: true }, true],
    ['[[:upper:]]x', 'aX', { ignoreCase: true }, true],
    ['\xc9', '\xe9', { ignoreCase: true }, false],
    ['\\*', '*', {}, true],
    ['[a', '[a', {}, false],
  ])('%s on %s with %o is %s', (pattern, name, options, expected) => {
    expect(compileGlob(pattern, options)(name)).toBe(expected);
  });

  it('matches what the same regular expression does', () => {
    fc.assert(
      fc.property(
        textOf(['a', 'b', '/', '*', '**/', '?']),
        textOf(['a', 'a', 'b', '/']),
        fc.boolean(),
        (pattern, name, pathname) => {
          expect(compileGlob(pattern, { pathname })(name)).toBe(
            asExpression(pattern, pathname).test(name),
          );
        },
      ),
      seeded(5000),
    );
  });

  it('answers for any pattern, and matches a text whose every byte is escaped', () => {
    const text = textOf([...Array.from('a*?[]!^-\\:/\0\xff'), '[:alpha:]', '[:']);

    fc.assert(
      fc.property(text, text, (pattern, name) => {
        expect(compileGlob(pattern, { pathname: true })(name)).toBeTypeOf('boolean');
        expect(compileGlob(pattern.replace(/./gs, '\\$&'))(pattern)).toBe(true);
      }),
      seeded(3000),
    );
  });

  it('does not try every way to share a name among its stars', () => {
    expect(compileGlob(`${'*a'.repeat(500)}*b`)('a'.repeat(5000))).toBe(false);
    expect(compileGlob(`${'**/*a/'.repeat(200)}b`, { pathname: true })('aa/'.repeat(2000))).toBe(
      false,
    );
  });

  it('refuses a pattern beyond the limit', () => {
    expect(() => compileGlob('*'.repeat(MAX_GLOB_LENGTH + 1))).toThrow('at most 4,096 bytes');
  });
});

it('tells a glob from a name', () => {
  expect(['a*', 'a?', '[a]', 'a-b'].map(hasGlobCharacters)).toEqual([true, true, true, false]);
});
