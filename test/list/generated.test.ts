// Here the repository's contents are generated, where differential.test.ts generates the commands.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { NOW, TestRepository } from '../support/repository.ts';
import { CURRENT, expectSameAsGit, ORACLE_VERSION, seeded, withConfig } from './oracle.ts';
import { DATES, FIELDS, known, SETTINGS } from './vocabulary.ts';
import { createRefs } from './zoo.ts';

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((chosen) => chosen.join(''));

function sample<Value>(arbitrary: fc.Arbitrary<Value>, count) {
  return fc.sample(arbitrary, seeded(count));
}

/** A repository with a branch for each commit. */
function withCommits(commits) {
  const repository = TestRepository.create({ empty: true });
  const stream = commits.map(
    ({ message = '', date = '0 +0000' }, index) =>
      `commit refs/heads/${index}\ncommitter A <a@example.com> ${date}\ndata ${message.length}\n${message}\n`,
  );
  repository.git('fast-import', '--quiet', { input: Buffer.from(stream.join(''), 'latin1') });

  return repository;
}

/** A repository with those of the names that can exist together. */
function withNames(names: string[]) {
  const repository = TestRepository.create();
  const head = repository.id('HEAD');
  const fitting = [...new Set(names)].filter(
    (name) => !names.some((other) => other.startsWith(`${name}/`)),
  );
  createRefs(
    repository,
    fitting.map((name) => [name, head]),
  );

  return repository;
}

const formatOf = (fields) =>
  `--format=${fields.map((field) => `%(refname) %(${field})`).join('%0a')}`;

describe('list agrees with git on generated', () => {
  it('messages', async () => {
    const pieces = [
      '\n',
      '\n',
      '\n\n',
      '\r\n',
      ' ',
      '\t',
      'word',
      '.',
      '-',
      ':',
      '#',
      'Key: value\n',
      'key : v\n',
      'ack: x\n',
      ' more\n',
      'Signed-off-by: A\n',
      '(cherry picked from commit 1)\n',
      'Conflicts:\n',
      '# comment\n',
      '---\n',
      '\xa0',
      '# ------------------------ >8 ------------------------\n',
      '-----BEGIN SSH SIGNATURE-----\n',
    ];
    const repository = withCommits(sample(fc.record({ message: textOf(pieces, 12) }), 150));
    const format = formatOf(
      known(FIELDS).filter((field) => /^(?:contents|subject|body|trailers)/.test(field)),
    );
    const settings = known(SETTINGS).filter(([key]) => /trailer|comment/.test(key));

    for (const config of [[], settings.slice(0, 1), settings.slice(1)]) {
      await expectSameAsGit(repository, ['list', format], withConfig(config));
    }
  });

  it.each(['UTC', 'America/St_Johns', 'Asia/Kolkata', 'Europe/Berlin'])(
    'dates, in %s',
    async (zone) => {
      const age = fc.tuple(fc.integer({ min: -30, max: 170 }), fc.integer({ min: 0, max: 7 }));
      const date = fc
        .tuple(age, fc.constantFrom('+0000', '-0030', '+0530', '+0200', '-1200'))
        .map(([[digits, power], offset]) => `${NOW - digits * 10 ** power} ${offset}`);
      const repository = withCommits(sample(fc.record({ date }), 60));

      process.env.TZ = zone;
      try {
        await expectSameAsGit(repository, ['list', formatOf(known(DATES))]);
      } finally {
        process.env.TZ = 'UTC';
      }
    },
  );

  it('versions', async () => {
    const names = sample(
      textOf(['0', '0', '1', '2', '9', '10', '_', 'a', '-rc', '-r', '-pre'], 5),
      300,
    );
    const repository = withNames(names.map((name) => `refs/tags/v${name}`));
    const words = ['list', '--format=%(refname)', '--sort=version:refname'];

    await expectSameAsGit(repository, words);
    await expectSameAsGit(repository, words, withConfig([['versionsort.suffix', '-rc']]));
  });

  it.skipIf(ORACLE_VERSION < CURRENT)('names that shorten alike', async () => {
    const part = fc.constantFrom('a', 'b', 'heads', 'tags', 'remotes', 'refs', 'HEAD');
    const name = fc
      .array(part, { minLength: 1, maxLength: 4 })
      .map((parts) => `refs/${parts.join('/')}`);

    await fc.assert(
      fc.asyncProperty(
        fc.array(name, { minLength: 40, maxLength: 80 }),
        fc.boolean(),
        async (names, isStrict) => {
          const repository = withNames(names.filter((text) => text !== 'refs/heads'));
          const config = withConfig([['core.warnAmbiguousRefs', String(isStrict)]]);

          for (const pattern of ['refs', 'refs/heads/a', 'refs/remotes']) {
            await expectSameAsGit(
              repository,
              ['list', '--format=%(refname:short)', pattern],
              config,
            );
          }
        },
      ),
      seeded(4),
    );
  });

  it('globs', async () => {
    const part = textOf(['a', 'b', 'A', 'Z', '-', ']', '1', '!'], 3).filter(Boolean);
    const names = sample(fc.array(part, { minLength: 1, maxLength: 4 }), 300).slice(0, 300);
    const repository = withNames(names.map((parts) => `refs/x/${parts.join('/')}`));
    const inside = textOf(
      [
        'a',
        'A',
        'Z',
        'b',
        '-',
        '!',
        '^',
        ']',
        '\\',
        '[',
        ':',
        '/',
        '[:upper:]',
        '[:digit:]',
        '[:x:]',
      ],
      4,
    );
    const piece = fc.oneof(
      {
        arbitrary: fc.constantFrom('*', '*', '**', '**/', '/', '?', 'a', 'A', 'b', '\\', '['),
        weight: 4,
      },
      inside.map((text) => `[${text}]`),
    );
    let matches = 0;

    await fc.assert(
      fc.asyncProperty(
        fc.array(piece, { maxLength: 5 }),
        fc.subarray(['--ignore-case']),
        async (pieces, flags) => {
          const words = ['list', '--format=%(refname)', ...flags, `refs/x/${pieces.join('')}`];
          if ((await expectSameAsGit(repository, words)).output !== '') matches++;
        },
      ),
      seeded(60),
    );
    expect(matches).toBeGreaterThan(5);
  });

  it('widths', async () => {
    const characters = [
      'a',
      'é',
      'e\u0301',
      '日',
      'ｱ',
      '🎉',
      '👩‍💻',
      '❤️',
      '\xad',
      '\u200b',
      '한',
      '\u1160',
      '\x1b',
      '\x85',
      '→',
    ];
    const messages = sample(textOf(characters, 5), 60).map((text) =>
      Buffer.from(text).toString('latin1'),
    );

    await expectSameAsGit(withCommits(messages.map((message) => ({ message }))), [
      'list',
      '--format=%(align:9,middle)%(subject)%(end)|',
    ]);
  });
});
