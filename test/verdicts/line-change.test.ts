import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lineSum } from '../../src/text/line-sum.ts';
import { lineChangeOf } from '../../src/verdicts/line-change.ts';
import { SCALE, scratchFolder } from '../support/repository.ts';

/** Few different lines, so that stretches repeat and mislead. */
const line = fc.nat(12).map((number) => `${'word '.repeat(number)}\n`);
const splice = fc.tuple(fc.nat(300), fc.nat(3), fc.array(line, { maxLength: 3 }));
const edit = fc.record({
  splices: fc.array(splice, { maxLength: 6 }),
  end: fc.constantFrom('', '', 'no newline'),
});
const file = fc.array(line, { maxLength: 300, size: 'max' });

function edited(lines, { splices, end }) {
  const spliced = splices.reduce(
    (text, [start, count, added]) => text.toSpliced(start, count, ...added),
    lines,
  );

  return spliced.join('') + end;
}

const changeOf = (before, after) => lineChangeOf(Buffer.from(before), Buffer.from(after));

test('skipping equal stretches gives the fingerprint that reading every line does', () => {
  fc.assert(
    fc.property(file, edit, edit, (lines, first, second) => {
      const [before, after] = [edited(lines, first), edited(lines, second)];

      expect(changeOf(before, after).fingerprint).toBe((lineSum(after) - lineSum(before)) | 0);
    }),
    { seed: 1, numRuns: 300 * SCALE },
  );
});

test('a clean merge by git keeps the lines that one side adds', () => {
  const cwd = scratchFolder();
  let checked = 0;

  fc.assert(
    fc.property(file, edit, edit, (lines, ours, theirs) => {
      const texts = {
        ours: edited(lines, ours),
        base: lines.join(''),
        theirs: edited(lines, theirs).replace('\n', '\nonly theirs\n'),
      };
      for (const [name, text] of Object.entries(texts)) writeFileSync(join(cwd, name), text);

      const merge = spawnSync('git', ['merge-file', '-p', ...Object.keys(texts)], { cwd });
      if (merge.status !== 0) return;

      for (const sample of changeOf(texts.base, texts.theirs).addedSamples) {
        expect(String(merge.stdout)).toContain(sample);
        checked++;
      }
    }),
    { seed: 1, numRuns: 40 * SCALE },
  );

  expect(checked).toBeGreaterThan(20);
});
