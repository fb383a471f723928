import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect } from 'vitest';
import { builtProgram } from '../support/program.ts';
import { SCALE, scratchFolder, TestRepository } from '../support/repository.ts';

export { SCALE };
export const SEED = Number(process.env.REFS_TUI_TEST_SEED ?? 1);

/** The time limit of a test whose length grows with the scale. It only ends a hang. */
export const LONG = { timeout: 180_000 * SCALE };

/** Seeded numbers from 0 up to 1, the same for the same `topic`. */
export function fractions(topic, count) {
  const seed = Buffer.from(topic).reduce((hash, byte) => (hash * 31 + byte) | 0, SEED);

  return fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: count }).map((each) => each / 10_000);
}

/** A repository with `main` on its `origin`, in one folder so that both can be copied together. */
export class World {
  constructor(folder) {
    this.folder = folder;
    this.repository = new TestRepository(join(folder, 'here'));
    this.server = new TestRepository(join(folder, 'server'));
  }

  static #template;

  static create() {
    World.#template ??= World.#build();

    return World.#template.copy();
  }

  static #build() {
    const world = new World(scratchFolder('world'));
    TestRepository.create({ path: world.repository.path });
    TestRepository.create({ path: world.server.path, bare: true });
    world.repository.git('remote', 'add', 'origin', '../server');
    world.repository.git('push', '-q', '-u', 'origin', 'main');

    return world;
  }

  copy() {
    const world = new World(scratchFolder('world'));
    cpSync(this.folder, world.folder, { recursive: true });
    world.repository.time = this.repository.time;

    return world;
  }

  remove() {
    rmSync(this.folder, { recursive: true });
  }

  state() {
    const status = this.repository.tryGit(['--no-optional-locks', 'status', '--porcelain']);

    return {
      ...this.repository.state(),
      files: String(status.stdout),
      server: this.server.git('for-each-ref'),
    };
  }

  /** Lock files of git's kind, and what a killed git leaves beside them. */
  locks() {
    return readdirSync(this.folder, { recursive: true })
      .filter((path) => /\.lock$|packed-refs\.new$/.test(path))
      .map((path) => join(this.folder, path));
  }
}

export function expectSound(repository) {
  const { status, stderr } = repository.tryGit(['fsck', '--no-dangling', '--no-progress']);

  expect([status, String(stderr).match(/^(?:error|fatal).*/gm)]).toEqual([0, null]);
}

export async function historyOf(repository) {
  return (await repository.run('history', '--json')).json();
}

export async function statuses(repository) {
  return (await historyOf(repository)).map(({ id, status }) => `${id} ${status}`);
}

/** Runs a program without blocking, to its end. */
export async function runProcess(program, args, options, whileRunning) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const [[code, signal], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    text(child.stdout),
    text(child.stderr),
    whileRunning?.(child),
  ]);

  return { code, signal, stdout, stderr };
}

export function runProgram(repository, words) {
  return runProcess(process.execPath, [builtProgram(), ...words], { cwd: repository.path });
}

/**
 * Runs the built program under saboteur.mjs, and waits for the gits that it started too.
 * `whileRunning` is given the process, and functions that list its steps and running gits so far.
 */
export async function runSabotaged(repository, words, { kind = '', step = 0, whileRunning } = {}) {
  const log = join(scratchFolder('log'), 'steps');
  const logged = (word) =>
    readFileSync(log, 'utf8').match(new RegExp(`(?<=^${word} ).*`, 'gm')) ?? [];
  const steps = () => logged('step');
  const gits = () => logged('child').filter((pid) => !logged('ended').includes(pid));
  writeFileSync(log, '');

  const result = await runProcess(
    process.execPath,
    ['--import', new URL('saboteur.mjs', import.meta.url).href, builtProgram(), ...words],
    {
      cwd: repository.path,
      // Every git inherits the last pipe, so the process closes only when all of them have ended.
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      env: {
        ...process.env,
        TMPDIR: scratchFolder('tmp'),
        FAULT_KIND: kind,
        FAULT_STEP: String(step),
        FAULT_LOG: log,
      },
    },
    (child) => whileRunning?.(child, { steps, gits }),
  );

  return { ...result, steps: steps() };
}

/** Kills a command just before the first step whose description matches. */
export async function killAt({ repository }, words, pattern) {
  const { signal } = await runSabotaged(repository, words, { kind: 'kill', step: pattern.source });

  expect(signal).toBe('SIGKILL');
}

/** Options for `run` with a `git` that runs `script` before the first call of `command`. */
export function beforeGit(command, script) {
  const folder = scratchFolder('bin');
  const wrapper = `#!/bin/sh
PATH='${process.env.PATH}'
if test "$1" = ${command} && mkdir '${folder}/ran' 2>/dev/null; then
${script}
fi
exec git "$@"
`;
  writeFileSync(join(folder, 'git'), wrapper, { mode: 0o755 });

  return { env: { PATH: `${folder}:${process.env.PATH}` } };
}
