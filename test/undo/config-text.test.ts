import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  isSectionBody,
  joinSections,
  replaceVariable,
  splitSections,
} from '../../src/model/config-text.ts';
import { moveConfig } from '../../src/undo/reflog-and-config.ts';
import { LONG, SCALE, SEED } from '../faults/support.ts';
import { scratchFolder, TestRepository } from '../support/repository.ts';

const joined = (...parts) => fc.tuple(...parts).map((pieces) => pieces.join(''));
const several = (part, maxLength) => fc.array(part, { maxLength }).map((pieces) => pieces.join(''));
const oneOf = (...texts) => fc.constantFrom(...texts);

const newline = oneOf('\n', '\n', '\r\n');
const blank = oneOf('', '', ' ', '\t', '  ');
const comment = oneOf('', '', '# [branch "x"]', '; "open', '# goes on \\');
const header = oneOf(
  ...['[branch "x"]', '[branch "x"]', '[branch.x]', '[Branch.X]', '[BRANCH \t"\\x"]'],
  ...['[branch "X"]', '[branch "x]"]', '[branch "a\\"b"]', '[branch.x "y"]', '[other]'],
);
const valuePiece = oneOf(
  ...['word', ' ', '[branch ', ']', '"[other] ; #"', '\\"', '\\\\', '\\n', '\xe9\xa0', '=', '\r'],
  ...['\\\n', '\\\r\n', '\\\n[other]', '"a\\\n[branch.x]"'],
);
const variable = fc.oneof(
  joined(oneOf('merge', 'Key-2'), blank, oneOf('='), several(valuePiece, 4), comment),
  oneOf('flag'),
);
const line = joined(blank, fc.oneof(variable, comment), newline);
const section = joined(blank, header, blank, fc.oneof(newline, line, blank), several(line, 3));
const file = joined(
  oneOf('', '', '\xef\xbb\xbf', '# Top\n'),
  several(section, 4),
  section,
  oneOf('', '', 'last = no newline', 'last = \\', 'last = \\\n', 'last', '# end'),
);

const folder = scratchFolder();
const { repository } = await TestRepository.create().open();
const path = join(repository.location.commonDir, 'config');

function entriesByGit() {
  const options = { encoding: 'latin1' };
  const listing = new TestRepository(folder).git('config', '-f', path, '--list', '-z', options);

  return listing.split('\0').slice(0, -1);
}

function configOf(name) {
  const config = splitSections(readFileSync(path, 'latin1'))
    .map((each, position) => ({ ...each, position }))
    .filter(({ key }) => key === `branch.${name}`);

  return { name: `refs/heads/${name}`, config };
}

test(
  'moving a section changes for git only that, and moving it back restores every byte',
  LONG,
  () =>
    fc.assert(
      fc.asyncProperty(file, async (text) => {
        writeFileSync(path, text, 'latin1');
        const before = entriesByGit();
        const isOfX = (entry) => /^branch\.x\.[^.\n]*(?:\n|$)/.test(entry);
        const x = configOf('x');
        expect(joinSections(splitSections(text))).toBe(text);
        expect(x.config.every(({ body }) => isSectionBody(body))).toBe(true);

        await moveConfig(repository, [x], []);
        expect(entriesByGit()).toEqual(before.filter((entry) => !isOfX(entry)));
        await moveConfig(repository, [], [x]);
        expect(readFileSync(path, 'latin1')).toBe(text);

        // To the top, where a section that ended the file has another one after it.
        const config = x.config.map((each, index) => ({ ...each, position: index + 1 }));
        await moveConfig(repository, [x], [{ name: 'refs/heads/n"w', config }]);
        expect(entriesByGit()).toEqual([
          ...before.filter(isOfX).map((entry) => entry.replace('x', 'n"w')),
          ...before.filter((entry) => !isOfX(entry)),
        ]);
      }),
      { seed: SEED, numRuns: 60 * SCALE },
    ),
);

test('any text that passes as a body gives git variables of its own section only', LONG, () => {
  const noise = several(
    oneOf(...'[]"\\\n\r\t #;=k'.split(''), 'k=', '[s]', '\xef\xbb\xbf', '\0'),
    12,
  );

  fc.assert(
    fc.property(noise.filter(isSectionBody), (body) => {
      const sections = [
        { header: '[own]', body },
        { header: '[next]', body: 'k=1' },
      ];
      writeFileSync(path, joinSections(sections), 'latin1');

      expect(entriesByGit().filter((entry) => !entry.startsWith('own.'))).toEqual(['next.k\n1']);
    }),
    { seed: SEED, numRuns: 100 * SCALE },
  );
});

test.each(['x', ' ', '\\n', '"q"', '\\\n'])('a value of a million times %j is read', (piece) => {
  const text = `[a]\n\tkey = ${piece.repeat(1_000_000)}\n[b]\n`;

  expect(splitSections(text).map(({ key }) => key)).toEqual(['', 'a', 'b']);
});

test.each([
  ['merge = refs/heads/voil\xc3\xa0\n', 'refs/heads/voil\xc3\xa0'],
  ['  Merge = "refs/"heads/\\\r\nx ; why\r\n', 'refs/heads/x'],
])('the variable in %j is found by its value', (body, value) => {
  expect(replaceVariable(body, 'merge', value, 'found')).toBe('found');
});
