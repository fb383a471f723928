import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IdTable } from '../../src/repo/files/id-table.ts';

/** Ids that crowd together and share long beginnings, as a search that expects an even spread fears. */
const crowdedId = fc
  .tuple(
    fc.constantFrom('', '00', 'ff', '7f00', '7fffff', 'a'.repeat(36)),
    fc.uint8Array({ minLength: 20, maxLength: 20 }),
  )
  .map(([start, bytes]) => (start + Buffer.from(bytes).toString('hex')).slice(0, 40));

function tableOf(sorted) {
  const fanOut = Buffer.alloc(1024);
  for (let byte = 0; byte < 256; byte++) {
    fanOut.writeUInt32BE(
      sorted.filter((id) => parseInt(id.slice(0, 2), 16) <= byte).length,
      byte * 4,
    );
  }

  return new IdTable(fanOut, Buffer.from(sorted.join(''), 'hex'), 20);
}

test('a table finds what a plain search of its ids does', () => {
  const ids = fc.uniqueArray(crowdedId, { maxLength: 300, size: 'max' });

  fc.assert(
    fc.property(ids, fc.array(crowdedId), (stored, others) => {
      const sorted = stored.toSorted();
      const table = tableOf(sorted);
      const wanted = [...stored, ...others];
      const positions = wanted.map((id) => sorted.indexOf(id));

      expect(wanted.map((id) => table.positionOf(id))).toEqual(positions);
      expect([...table.positionsOf(wanted)]).toEqual(positions);
      expect(table.idsStartingWith('7ff')).toEqual(sorted.filter((id) => id.startsWith('7ff')));
      expect(table.positionOf('not an id')).toBe(-1);
    }),
    { seed: 1, numRuns: 25 },
  );
});
