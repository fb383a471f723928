import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutLabel, cutName } from '../../src/display/cut-name.ts';
import { span, widthOfLine } from '../../src/display/span.ts';
import { NO_STACKS } from '../../src/engine/stacks.ts';
import { isFolder } from '../../src/engine/tree/folders.ts';
import { RefTree } from '../../src/engine/tree/ref-tree.ts';
import { TreeIndex } from '../../src/engine/tree/tree-index.ts';
import { BRANCHES, displayName } from '../../src/model/ref.ts';
import { toBytes } from '../../src/text/bytes.ts';
import { SCALE } from '../support/repository.ts';

const RUNS = { seed: 7, numRuns: 200 * SCALE };
const branch = (name) => ({ name: BRANCHES + toBytes(name), oid: null });
const outlineOf = (refs, stacks, prefix = BRANCHES, pool = refs) =>
  new RefTree(new TreeIndex(pool, prefix), refs, stacks).outline(new Set());
const namesOf = (parts, maxLength, separator) =>
  fc.uniqueArray(
    fc
      .array(fc.constantFrom(...parts), { minLength: 1, maxLength })
      .map((of) => of.join(separator)),
    { minLength: 1 },
  );

test('an open tree shows each ref once, and a folder counts the names that begin with it', () => {
  fc.assert(
    fc.property(namesOf(['a', 'b', 'ab'], 4, '/'), fc.array(fc.nat()), (names, picks) => {
      const refs = names.map(branch);
      const stacks = new Map(
        refs
          .slice(1, picks.length)
          .map(({ name }, index) => [name, [refs[picks[index] % (index + 1)].name]]),
      );
      const { lines } = outlineOf(refs.toReversed(), stacks, BRANCHES, refs);

      expect(lines.filter((line) => !isFolder(line))).toHaveLength(refs.length);
      expect(lines).toEqual(expect.arrayContaining(refs));
      for (const { name, count } of lines.filter(isFolder))
        expect(count).toBe(refs.filter((ref) => ref.name.startsWith(name)).length);
    }),
    RUNS,
  );
});

test('a stack can be deeper than the call stack', () => {
  const refs = Array.from({ length: 30_000 }, (_, index) => branch(`b${index}`));
  const stacks = new Map(refs.slice(1).map(({ name }, index) => [name, [refs[index].name]]));

  expect(outlineOf(refs, stacks).depths.at(-1)).toBe(29_999);
});

test('root refs get no folder', () => {
  const refs = ['worktrees/a/HEAD', 'worktrees/b/HEAD'].map((name) => ({ name, oid: null }));

  expect(outlineOf(refs, NO_STACKS, 'refs/').lines).toEqual(refs);
});

test('a cut name fits, and is made of parts of the name in their order', () => {
  const words = ['feature', '4711', '4712', '日本語', 'é', 'x'.repeat(20)];

  fc.assert(
    fc.property(namesOf(words, 8, '-'), fc.integer({ min: 1, max: 40 }), (names, width) => {
      const refs = names.map(branch).sort((left, right) => (left.name < right.name ? -1 : 1));
      const { name } = refs[refs.length >> 1];
      const cut = cutName([span(displayName(name))], width, name, refs);
      const text = cut.map((piece) => piece.text).join('');

      expect(widthOfLine(cut)).toBeLessThanOrEqual(width);
      expect(displayName(name)).toMatch(new RegExp(`^${text.replaceAll('…', '.+')}$`));
    }),
    RUNS,
  );
});

test('a rename that is cut keeps its arrow and the word that changes', () => {
  const names = ['old', 'new'].map((word) => `refs/remotes/origin/${word}/feature/auth-login-page`);
  const cut = cutLabel(names.join(' → '), 50, names, []);

  expect(cut.map(({ text }) => text).join('')).toMatch(/ → .*new/);
  expect(widthOfLine(cut)).toBeLessThanOrEqual(50);
});
