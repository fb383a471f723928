import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputDecoder } from '../../components/terminal/decode-keys.ts';
import { SCALE } from '../support/repository.ts';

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

const REPLIES = [
  '\x1b]11;rgb:2020/2020/2020\x07',
  '\x1b]52;c;ZGFkeQ==\x1b\\',
  '\x1bP>|tmux 3.4\x1b\\',
  '\x1bP1+r636f6c6f7273=323536\x1b\\',
  '\x1b_Gi=31;OK\x1b\\',
  '\x1b^dry\x1b\\',
  '\x1bXdry\x1b\\',
  '\x9d10;rgb:dd/dd/dd\x9c',
  '\x1b[?62;22c',
  '\x1b[?2026;2$y',
  '\x1b[12;40R',
  '\x1b[?1;2;3A',
];

const keysOf = (inputs) => inputs.map(({ key }) => key);

test.each(REPLIES)(
  'the reply %j is no key, wherever it is split, and however late its rest is',
  (reply) => {
    for (let cut = 0; cut < reply.length; cut++) {
      for (const isLate of [false, true]) {
        const decoder = new InputDecoder();
        const inputs = [
          ...decoder.decode(`j${reply.slice(0, cut)}`),
          ...(isLate ? decoder.decode('', true) : []),
          ...decoder.decode(`${reply.slice(cut)}k`),
        ];

        // An escape that stays alone for long cannot be told from the Esc key.
        const isEscapeKey = isLate && reply.slice(0, cut) === '\x1b';
        expect(keysOf(inputs)).toEqual(isEscapeKey ? ['j', 'escape', 'k'] : ['j', 'k']);
      }
    }
  },
);

test('keys work again after a reply that never ends, and after Alt with a letter that starts one', () => {
  expect(keysOf(new InputDecoder().decode('\x1b]11;rgb:20\x03'))).toEqual(['ctrl-c']);

  for (const beginning of ['\x1b]11;rgb:20', '\x1bP', '\x1b[']) {
    const decoder = new InputDecoder();

    expect(keysOf([...decoder.decode(beginning, true), ...decoder.decode('j')])).toEqual(['j']);
  }
});
