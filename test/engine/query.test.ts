import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { MAX_QUERY_LENGTH, parseTerms } from '../../src/engine/query/parse-terms.ts';
import { EVERYTHING } from '../../src/engine/query/query.ts';
import { runQuery } from '../../src/load/query.ts';
import { RepoView } from '../../src/load/repo-view.ts';
import { RefsError } from '../../src/model/errors.ts';
import { renamesByPattern } from '../../src/plan/rename-pattern.ts';
import { toBytes, toText } from '../../src/text/bytes.ts';
import { SCALE, NOW, withOrigin } from '../support/repository.ts';

let repo;

async function found(text) {
  const refs = await runQuery(repo, { ...EVERYTHING, sort: ['name'], text });

  return refs.map(({ name }) => toText(name).replace(/^refs\/(?:heads\/)?/, '')).join(' ');
}

beforeAll(async () => {
  const { repository } = withOrigin();
  repository.branchWithWork('feature/auth-login');
  repository.branchWithWork('inactive-a/b');
  repository.git('branch', 'Überholt');
  repository.git('tag', '-m', 'Notes', 'v1', 'feature/auth-login');
  repository.git('push', '-q', '-u', 'origin', 'inactive-a/b', 'Überholt');
  repository.git('push', '-q', 'origin', ':Überholt');
  repository.git('config', 'user.email', 'ME@example.com');
  repository.git('switch', '-q', '-c', 'recent');
  repository.time = NOW - 3600;
  repository.git(
    'commit',
    '-q',
    '--allow-empty',
    '-m',
    'Recent',
    '--author',
    'My Self <me@example.com>',
  );

  repo = await RepoView.take(await repository.open());
});

test.each([
  ['falog', 'feature/auth-login'],
  ['log auth', 'feature/auth-login'],
  ['über', 'Überholt'],
  ['AUTH', ''],
  ['auth-lpgin', 'feature/auth-login'],
  ["'h-l", 'feature/auth-login'],
  ["'falog", ''],
  ['inactive-*', 'inactive-a/b remotes/origin/inactive-a/b'],
  ['origin/i*', 'remotes/origin/inactive-a/b'],
  ['refs/heads/*', 'main recent Überholt'],
  ['is:branch !inactive-* !log', 'main recent Überholt'],
  ['!is:branch !is:remote', 'tags/v1'],
  ['is:root', 'HEAD'],
  ['is:gone', 'Überholt'],
  ['is:protected', 'main remotes/origin/main'],
  ['is:landed is:branch', 'main Überholt'],
  ['is:branch merged:v1 merged:recent', 'feature/auth-login main recent Überholt'],
  ['is:branch no-merged:v1 no-merged:recent', 'inactive-a/b'],
  ['contains:v1 contains:recent', 'feature/auth-login recent tags/v1'],
  ['is:branch no-contains:v1 !points-at:main', 'inactive-a/b recent'],
  ['points-at:v1^{}', 'feature/auth-login tags/v1'],
  ['author:me', 'recent'],
  ['author:"my self"', 'recent'],
  ['age:<2h', 'recent'],
  ['is:branch age:>90d sort:-committerdate', 'inactive-a/b feature/auth-login main Überholt'],
  ['is:branch sort:-name sort:ahead', 'Überholt main recent inactive-a/b feature/auth-login'],
])('%s', async (text, names) => {
  expect(await found(text)).toBe(names);
});

const PIECES = [
  '!',
  "'",
  '"',
  ':',
  ' ',
  '*',
  '?',
  '[',
  ']',
  '\\',
  '-',
  '^',
  '(',
  'is:',
  'sort:',
  'age:>',
  'author:',
  'refs/',
  'a',
  '9',
  'd',
  'tag',
  'name',
  'é',
  '\udce9',
  '\0',
  '\n',
  '__proto__',
];
const queries = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: 'binary', maxLength: 3 })), {
    maxLength: 10,
  })
  .map((parts) => parts.join(''));

test('any query gives an answer or one clear line', async () => {
  await fc.assert(
    fc.asyncProperty(queries, async (text) => {
      const result = await found(text).catch((error) => error);
      if (typeof result === 'string') return;

      expect(result).toBeInstanceOf(RefsError);
      expect(result.message).toMatch(/^[^\x00-\x1f]+$/);
    }),
    { seed: 3, numRuns: 1500 * SCALE },
  );
});

test('a query is refused beyond its limit, and answered up to it', async () => {
  expect(parseTerms('a'.repeat(MAX_QUERY_LENGTH + 1)).problems).toEqual([
    'a query can have at most 4,096 characters; shorten it',
  ]);

  for (const piece of ['z', '*z', '[z]', 'z ', 'ü'])
    expect(await found(piece.repeat(MAX_QUERY_LENGTH / piece.length))).toBe('');
});

test('a rename pattern with many stars does not backtrack', () => {
  expect(renamesByPattern([`refs/heads/${'a'.repeat(4000)}`], '*a*a*a*a*a*a*a*a*b', '*')).toEqual(
    [],
  );
  expect(renamesByPattern(['refs/heads/v1-x-y'], 'v[0-9]-*-*', '*/*')).toEqual([
    { from: 'refs/heads/v1-x-y', to: 'refs/heads/x/y' },
  ]);
});

test('any bytes survive being turned into text and back', () => {
  const bytes = fc.array(
    fc.oneof(
      fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code)),
      fc.string({ unit: 'binary', maxLength: 2 }).map(toBytes),
    ),
  );

  fc.assert(
    fc.property(bytes, (parts) => toBytes(toText(parts.join(''))) === parts.join('')),
    { seed: 4, numRuns: 1000 * SCALE },
  );
});
