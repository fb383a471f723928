import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RefsError } from '../../src/model/errors.ts';
import { spansOf, spansOfNames } from '../../src/repo/files/name-spans.ts';
import { readPackedRefs } from '../../src/repo/files/packed-refs.ts';
import { scratchFolder } from '../support/repository.ts';
import { damaged, edits, latin1, SCALE } from './support.ts';

const ID = 'a1'.repeat(20);
const HEADER = '# pack-refs with: peeled fully-peeled sorted \n';

/** Some are longer than the piece that a search reads at a time. */
function namesOf(count) {
  return Array.from(
    { length: count },
    (_, index) => `refs/tags/${index}${index % 50 === 0 ? 'x'.repeat(700) : ''}`,
  ).sort();
}

function fileOf(names) {
  return (
    HEADER + names.map((name, index) => `${ID} ${name}\n${index % 3 ? '' : `^${ID}\n`}`).join('')
  );
}

test('a search finds each name and nothing beside it, and a scan crosses chunks', async () => {
  const path = join(scratchFolder(), 'packed-refs');
  const names = namesOf(6000);
  const read = async (spans) => (await readPackedRefs(path, 40, spans)).map((ref) => ref.name);
  writeFileSync(path, fileOf(names));

  expect(await read(spansOf({}))).toEqual(names);
  for (const name of [...names.slice(0, 60), ...names.slice(-60)]) {
    expect(await read(spansOfNames([name, `${name}!`, 'refs/a', 'refs/z']))).toEqual([name]);
  }
});

test('a damaged file gives sorted refs from the range, or one clear error', async () => {
  const path = join(scratchFolder(), 'packed-refs');
  const files = fc.constantFrom(...[0, 3, 500].map((count) => fileOf(namesOf(count))));
  const prefixes = fc.constantFrom('refs/', 'refs/tags/2', 'refs/tags/499', 'refs/z');
  const scraps = ['', '\n', '^', '#', ' ', '\0', '\r\n', '\xff', ID, `\n${ID} refs/a\n`];
  const outcomes = new Set();

  await fc.assert(
    fc.asyncProperty(files, edits(scraps), prefixes, async (file, changes, prefix) => {
      writeFileSync(path, latin1(damaged(file, changes)));
      const spans = spansOf({ prefixes: [prefix] });
      const answer = await readPackedRefs(path, 40, spans).catch((error) => error);
      outcomes.add(answer.constructor);

      if (Array.isArray(answer)) {
        const names = answer.map((ref) => ref.name);
        expect(names).toEqual([...new Set(names)].filter((name) => name.startsWith(prefix)).sort());
        expect(answer.every((ref) => /^[0-9a-f]{40}$/.test(ref.oid))).toBe(true);
      } else {
        expect(answer.message).toMatch(/^unexpected line in packed-refs: [^\x00-\x1f]*$/);
      }
    }),
    { seed: 7, numRuns: 400 * SCALE },
  );

  expect(outcomes).toEqual(new Set([Array, RefsError]));
});
