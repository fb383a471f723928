import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emptyFacts, FIELD_NAMES } from '../../src/engine/fields/index.ts';
import { formatRef, MAX_FORMAT_LENGTH, parseFormat } from '../../src/engine/format/index.ts';
import { comparatorFor, parseSortKey, sortRefs } from '../../src/engine/sort.ts';
import { RepoReader } from '../../src/load/repo-reader.ts';
import { RefsError } from '../../src/model/errors.ts';
import { seeded } from '../list/oracle.ts';
import { DATES, FIELDS } from '../list/vocabulary.ts';
import { NOW, TestRepository } from '../support/repository.ts';

const REF = { name: 'refs/heads/a', oid: '1' };
const EVERY_FIELD = [FIELDS, DATES].flatMap((table) => Object.values(table).flat());

const textOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((chosen) => chosen.join(''));

function factsWith(type, body) {
  return emptyFacts(NOW, new Map([[REF.oid, { type, size: body.length, body }]]));
}

describe('the format language', () => {
  it('gives text or a usage error, whatever the format', () => {
    const inner = textOf([
      ...Array.from(':,=*%-09 #\0\xff'),
      'short',
      'format:',
      'lines=',
      'key',
      '__proto__',
      'constructor',
      '99999999999',
    ]);
    const name = fc.constantFrom(...FIELD_NAMES, 'align', 'if', 'color', 'toString', '');
    const piece = fc.oneof(
      fc.tuple(name, inner).map(([start, rest]) => `%(${start}:${rest})`),
      inner.map((pattern) => `%(authordate:format:${pattern})`),
      textOf(['%(if)', '%(then)', '%(else)', '%(end)', '%(align:4)', '%(', ')', '%', 'a']),
    );
    const facts = factsWith(
      'commit',
      'tree 1\nauthor A <a> 5 +0100\ncommitter A <a> 5 +0100\n\nText\n',
    );

    fc.assert(
      fc.property(fc.array(piece, { maxLength: 2 }), (pieces) => {
        try {
          return typeof formatRef(parseFormat(pieces.join('')), REF, facts) === 'string';
        } catch (error) {
          return error instanceof RefsError && error.kind === 'usage';
        }
      }),
      seeded(5000),
    );
  });

  it('reads every field of any object, however malformed', () => {
    const format = parseFormat(EVERY_FIELD.map((field) => `%(${field})`).join(''));
    const body = textOf([
      '\nauthor ',
      '\ntagger ',
      'tree ',
      '\nparent ',
      '<',
      '> ',
      '@',
      '\n',
      '\0',
      ' ',
      '-',
      '9',
      '9'.repeat(18),
      'a: ',
    ]);

    fc.assert(
      fc.property(fc.constantFrom('commit', 'tag', 'blob'), body, (type, text) => {
        expect(formatRef(format, REF, factsWith(type, text))).not.toMatch(/NaN|Infinity/);
      }),
      seeded(500),
    );
  });

  it.each([
    ['a'.repeat(MAX_FORMAT_LENGTH + 1), 'at most 100,000 bytes'],
    ['%(if)'.repeat(10_000), 'at most 100 levels'],
    ['%(align:10001)%(end)', 'at most 10,000'],
    ['%(authordate:format:%999999999d)', 'at most 10,000'],
    ['%(if)a%(end)', 'lacks a %(then) before its %(end)'],
    ['%(authordate:relativ)', 'cannot understand %(authordate:relativ)'],
  ])('refuses case %# with its reason', (text, reason) => {
    expect(() => parseFormat(text)).toThrow(reason);
  });
});

describe('a broken ref', () => {
  it('has empty values and sorts first, for every field', async () => {
    const repository = TestRepository.create();
    const oid = repository.id('HEAD');
    const refs = [
      { name: 'HEAD', oid, target: 'refs/heads/main' },
      { name: 'refs/heads/dangling', oid: null, target: 'refs/heads/nowhere' },
      { name: 'refs/heads/garbage', oid: null, garbage: '' },
      { name: 'refs/heads/missing', oid: 'a'.repeat(oid.length) },
    ];
    const texts = EVERY_FIELD.filter((text) => !/^(?:ahead-behind|is-base):(?!main)/.test(text));
    const format = parseFormat(texts.map((text) => `%(${text})`).join(''));
    const facts = await new RepoReader(await repository.open()).loadFields(refs, format.fields);
    const byDate = comparatorFor(parseSortKey('creatordate'), refs, facts);
    const some = parseFormat('%(subject)%(ahead-behind:main)%(objecttype)');

    for (const ref of refs) expect(formatRef(format, ref, facts)).toContain(ref.name);
    expect(refs.map((ref) => formatRef(some, ref, facts))).toEqual(['Start0 0commit', '', '', '']);
    expect(sortRefs(refs, [byDate])).toEqual([...refs.slice(1), refs[0]]);
  });
});
