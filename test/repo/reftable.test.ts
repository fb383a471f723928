import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RefsError } from '../../src/model/errors.ts';
import { parseReflog } from '../../src/model/reflog.ts';
import { gitIsAtLeast, TestRepository } from '../support/repository.ts';
import { createRefs, damaged, edits, latin1, opener, SCALE } from './support.ts';

const open = opener('git');
const NAMES = Array.from({ length: 150 }, (_, index) => `refs/heads/topic/${index}`);

/** Small blocks give each table many, and an index; without compaction, tables shadow each other. */
function layeredRepository() {
  const repo = TestRepository.create({ refFormat: 'reftable' });
  const env = { GIT_TEST_REFTABLE_AUTOCOMPACTION: '0' };
  repo.git('config', 'reftable.blockSize', '512');
  createRefs(repo, NAMES);
  repo.git('tag', '-am', 'Peeled', 'v1');
  const tip = repo.commit('Two');
  repo.git('pack-refs');

  repo.git('branch', '-D', 'topic/7', 'topic/70', { env });
  repo.git('branch', 'topic/7', { env });
  repo.git('update-ref', '-m', 'moved', 'refs/heads/topic/8', tip, { env });
  repo.git('reflog', 'delete', 'main@{1}', { env });
  repo.git('reflog', 'expire', '--expire=all', 'topic/9', { env });

  return repo;
}

describe.runIf(gitIsAtLeast(2, 46))('reading reftables', () => {
  test('gives the refs and reflogs that git shows, across blocks and tables', async () => {
    const repo = layeredRepository();
    const repository = await open(repo);
    const refs = await repository.readRefs();
    const reflogs = await repository.readReflogs(refs.map((ref) => ref.name));
    const lines = [...reflogs].flatMap(([ref, reflog]) =>
      parseReflog(reflog).map(
        ({ date, to, name, email, message }) =>
          `${ref.slice(11)}@{${date}} ${to} ${name} ${email} ${message}`,
      ),
    );

    expect(readdirSync(join(repo.gitDir, 'reftable')).length).toBeGreaterThan(3);
    expect(refs.map(({ name, oid }) => `${name} ${oid} `)).toEqual(repo.state().refs);
    expect(lines.sort()).toEqual(
      repo
        .git('log', '-g', '--branches', '--date=raw', '--format=%gd %H %gn %ge %gs')
        .split('\n')
        .sort(),
    );
  });

  test('gives an answer or one clear error for a damaged table', async () => {
    const repo = layeredRepository();
    const repository = await open(repo);
    const path = join(
      repo.gitDir,
      'reftable',
      repo.read('.git/reftable/tables.list').split('\n')[0],
    );
    const table = readFileSync(path, 'latin1');
    const outcomes = new Set();
    rmSync(path);

    await fc.assert(
      fc.asyncProperty(edits(['\0', '\xff', 'r', 'g', '\x80\x80']), async (changes) => {
        writeFileSync(path, latin1(damaged(table, changes)));
        const answer = await Promise.all([
          repository.readRefs(),
          repository.readReflogs(NAMES),
        ]).catch((error) => error);

        outcomes.add(answer.constructor);
      }),
      { seed: 13, numRuns: 150 * SCALE },
    );

    expect(outcomes).toEqual(new Set([Array, RefsError]));
  });
});
