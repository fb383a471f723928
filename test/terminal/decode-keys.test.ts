import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputDecoder } from '../../components/terminal/decode-keys.ts';

const SCALE = Number(process.env.REFS_TUI_TEST_SCALE ?? 1);

test('keys decode alike wherever the reads are split', () => {
  const keys = fc.array(
    fc.constantFrom(
      'j',
      '\r',
      '\x1b[A',
      '\x1bOB',
      '\x1b[6~',
      '\x1b[1;5D',
      '\x1b[<64;3;4M',
      '\x1b[200~dy\x1b[201~',
    ),
    { minLength: 1 },
  );

  fc.assert(
    fc.property(keys, fc.nat(), (parts, seed) => {
      const text = parts.join('');
      const decoder = new InputDecoder();
      const inputs = [
        ...decoder.decode(text.slice(0, seed % text.length)),
        ...decoder.decode(text.slice(seed % text.length)),
      ];

      expect(inputs).toEqual(parts.flatMap((part) => new InputDecoder().decode(part)));
      expect(inputs).toHaveLength(parts.length);
    }),
    { seed: 5, numRuns: 300 * SCALE },
  );
});

test.each(['\x1b[M c!', '\x1b[[A', '\x1b[>0;95;0c', '\x1b[200~never ends: c', '\x1bc'])(
  '%j does not come out as the key at its end',
  (sequence) => {
    const keys = new InputDecoder().decode(sequence, true).map(({ key }) => key);

    expect(keys.filter((key) => key?.length === 1)).toEqual([]);
  },
);
