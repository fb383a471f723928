import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { NOW, SCALE } from '../support/repository.ts';

/** The git whose answers count. refs-tui itself always runs on the git on `PATH`. */
const ORACLE = process.env.REFS_TUI_TEST_ORACLE ?? 'git';

/** Such as 39, for git 2.39. */
export const ORACLE_VERSION = Number(
  /2\.(\d+)/.exec(String(spawnSync(ORACLE, ['version']).stdout))[1],
);

/** The first git whose corner cases are all those of today's. */
export const CURRENT = 52;

/** Settings for a seeded property; a long run takes other seeds as well as more runs. */
export function seeded(runs) {
  return { seed: SCALE, numRuns: Math.ceil(SCALE > 1 ? runs * SCALE : runs / 2) };
}

export function askOracle(repository, words, { input, env } = {}) {
  const { status, stdout } = repository.tryGit(words, {
    program: ORACLE,
    input,
    // Looking for replace refs makes git forget the root refs; see docs/list.md.
    env: { GIT_NO_REPLACE_OBJECTS: '1', GIT_TEST_DATE_NOW: String(NOW), ...env },
  });

  // Git prints its own usage text for some mistakes.
  return { code: status, output: status === 129 ? '' : stdout.toString('latin1') };
}

/** Runs `list` or `check-ref-format` and git's own command, compares them, and gives the answer. */
export async function expectSameAsGit(repository, [command, ...words], options = {}) {
  const theirs = askOracle(
    repository,
    [command === 'list' ? 'for-each-ref' : command, ...words],
    options,
  );
  const { code, bytes } = await repository.run(command, ...words, options);
  const linesOf = ({ code, output }) => [`exit ${code}`, ...output.split('\n')];

  expect(linesOf({ code, output: bytes.toString('latin1') }), words.join(' ')).toEqual(
    linesOf(theirs),
  );

  return theirs;
}

/** The environment that adds these settings to git's config. */
export function withConfig(settings) {
  const entries = settings.flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${index}`, key],
    [`GIT_CONFIG_VALUE_${index}`, value],
  ]);

  return { env: { GIT_CONFIG_COUNT: String(settings.length), ...Object.fromEntries(entries) } };
}
