import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { CURRENT, expectSameAsGit, ORACLE_VERSION, seeded, withConfig } from './oracle.ts';
import { DATES, FIELDS, known, PATTERNS, REVISIONS, SETTINGS, WRONG_FIELDS } from './vocabulary.ts';
import { createZoo } from './zoo.ts';

let zoo;

beforeAll(() => {
  zoo = createZoo();
});

const oneOf = (choices) => fc.constantFrom(...choices);
const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 25 }, rare);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const fixed = fc.constant;

const star = oneOf(['', '', '', '*']);
const rightField = joined(star, oneOf(known(FIELDS)));
const wrongField = oneOf(known(WRONG_FIELDS));
const field = mostly(
  fc.oneof({ arbitrary: rightField, weight: 6 }, oneOf(known(DATES))),
  wrongField,
);

const { format } = fc.letrec((tie) => ({
  format: fc.array(tie('piece'), { maxLength: 4 }).map((pieces) => pieces.join('')),
  piece: mostly(
    fc.oneof(
      { maxDepth: 2 },
      { arbitrary: joined(fixed('%('), field, fixed(')')), weight: 6 },
      oneOf([' ', 'x', "'", '%%', '%0a', '%00', '%e9', '%z', '%%(', 'é', ')']),
      oneOf(
        [
          'red',
          'reset',
          'bold ul #ff0080 blue',
          'no-dim 200 brightred',
          'normal default',
          'reset Green',
        ].map((color) => `%(color:${color})`),
      ),
      joined(
        oneOf(
          ['14', '30,right', 'middle,width=21', 'position=left,0'].map((how) => `%(align:${how})`),
        ),
        tie('format'),
        fixed('%(end)'),
      ),
      joined(
        oneOf(['%(if)', '%(if:equals=commit)', '%(if:notequals=)']),
        tie('format'),
        fixed('%(then)'),
        tie('format'),
        fc.oneof(fixed(''), joined(fixed('%(else)'), tie('format'))),
        fixed('%(end)'),
      ),
    ),
    oneOf(['%(if)', '%(then)', '%(else)', '%(end)', '%(align:3)', '%(refname']),
  ),
}));

/** An option and its value, as one word or two. */
function valued(flags, value: fc.Arbitrary<string>) {
  return fc
    .tuple(oneOf(flags), value, fc.boolean())
    .map(([flag, text, isAttached]) => (isAttached ? [`${flag}=${text}`] : [flag, text]));
}

const single = (choices) => oneOf(choices).map((word) => [word]);

// Before 2.43, git sorted the size of the contents as text.
const sortKey = joined(
  oneOf(['', '', '-', 'v:', '-version:']),
  mostly(fc.oneof(rightField, fixed('refname')), wrongField),
).filter((key) => ORACLE_VERSION >= 43 || !key.endsWith('contents:size'));

const options = {
  39: [
    single(PATTERNS),
    single(PATTERNS),
    valued(['--sort', '--so'], sortKey),
    valued(['--sort'], sortKey),
    valued(['--count'], oneOf(['0', '1', '7'])),
    valued(
      ['--merged', '--no-merged', '--contains', '--no-contains', '--points-at'],
      oneOf(REVISIONS),
    ),
    single([
      '--ignore-case',
      '--color',
      '--color=never',
      '--no-color',
      '--color=auto',
      '--no-count',
    ]),
    single(['--shell', '--perl', '--python', '--tcl', '-s', '-p', '--no-shell']),
  ],
  [CURRENT]: [
    valued(['--exclude'], oneOf(PATTERNS)),
    single(['--omit-empty', '--include-root-refs', '--no-sort', '--no-exclude', '--no-points-at']),
    mostly(
      single(['--include-root-refs']),
      valued(['--start-after'], oneOf(['refs/heads/a', 'refs/heads/b'])),
    ),
  ],
};

describe('list gives the bytes and exit code of git for-each-ref', () => {
  for (const [kind, table] of Object.entries({ fields: FIELDS, dates: DATES })) {
    for (const [since, fields] of Object.entries(table)) {
      it.skipIf(since > ORACLE_VERSION).each(['', '*'])(
        `for the %s${kind} of git 2.${since}`,
        async (prefix) => {
          const usable = fields.filter((text) => !(prefix && text.startsWith('push')));
          const text = usable
            .map((name) => `%(refname) ${name.replaceAll('%', '%%')} %(${prefix}${name})`)
            .join('%0a');

          expect((await expectSameAsGit(zoo, ['list', `--format=${text}`])).code).toBe(0);
        },
      );
    }
  }

  it('for each wrong field', async () => {
    for (const text of known(WRONG_FIELDS)) {
      expect((await expectSameAsGit(zoo, ['list', `--format=%(${text})`])).code).toBe(128);
    }
  });

  it('for each pattern', async () => {
    for (const pattern of ['', ...PATTERNS])
      await expectSameAsGit(zoo, ['list', '--format=%(refname)', pattern]);
  });

  it('for generated formats, options and settings', async () => {
    const settings = fc.array(oneOf(known(SETTINGS)), { maxLength: 4 });
    const words = fc.array(fc.oneof(...known(options)), { maxLength: 4 });

    await fc.assert(
      fc.asyncProperty(format, words, settings, async (text, chosen, config) => {
        await expectSameAsGit(
          zoo,
          ['list', `--format=%(refname)${text}`, ...chosen.flat()],
          withConfig(config),
        );
      }),
      seeded(80),
    );
  });

  it
    .skipIf(ORACLE_VERSION < CURRENT)
    .each([
      '--count=-1',
      '--count=x',
      '--count=',
      '--count=0x3',
      '--count=010',
      '--count=1k',
      '--count=2g',
      '--count',
      '--co=1',
      '--cou=1',
      '--no',
      '--no-no-merged',
      '--no-m',
      '--unknown',
      '-x',
      '-sp',
      '-ss',
      '--shell=1',
      '--no-sort=x',
      '--color=x',
      '--color=true',
      '--color=ALWAYS',
      '--color always',
      '--merged',
      '--contains --shell',
      '--merged=',
      '--points-at',
      '--merged=nowhere --unknown',
      '--contains=nowhere --format=%(x)',
      '-- --shell',
      '-',
      '--end-of-options refs/tags',
      'refs/tags --count 2',
      '--sort=',
      '--sort=-',
      '--sort=rest',
      '--sort=align:3',
      '--sort=authordate:format:%d --sort=HEAD',
      '--no-sort',
      '--no-sort --sort=refname:short',
      '--format=',
      '--format= --omit-empty',
      '--format=%(if) refs/none',
      '--format=%(taggerdate:x) refs/heads',
      '--format=%(taggerdate:x) --no-sort',
      '--format=%(raw) --shell',
      '--stdin refs/heads',
      '--start-after=refs/heads/b',
      '--start-after=refs/heads/ab',
      '--start-after=refs/tags/v1.0 --count=2',
      '--start-after=',
      '--start-after=a refs/tags',
      '--start-after=a --sort=refname',
      '--start-after=refs/s --no-sort --sort=-refname',
      '--start-after=refs/s --stdin',
      '--start-after=HEAD --include-root-refs',
      '--start-after=refs/p --exclude=refs/tags',
      '--exclude=',
    ])('for %s', async (line) => {
    await expectSameAsGit(zoo, ['list', ...line.split(' ')]);
  });
});
