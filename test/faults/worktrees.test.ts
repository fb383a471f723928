// Kills, a full disk and random stories, for operations that remove worktrees or bring them back.
import { cpSync, existsSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder, TestRepository } from '../support/repository.ts';
import { contentsOf, project, recordOf } from '../worktrees/support.ts';
import { expectSound, fractions, LONG, runSabotaged, SCALE, SEED } from './support.ts';

/** From this scale on, every step is tried. */
const EXHAUSTIVE_SCALE = 20;

const DELETE = ['delete', 'side', '--worktrees'];

const BETWEEN_RENAMES = /^renameSync .*refs-tui\/\.refs-tui-\w+-old$/;
const WHILE_DELETING = /^unlinkSync .*-old\/a\.txt$/;

/** The last command is cut short, after the others have run whole. Every run tries the named steps. */
const CASES = [
  { commands: [['worktrees', '--remove', 'side']], always: [BETWEEN_RENAMES] },
  { commands: [DELETE], always: [/^git update-ref/, WHILE_DELETING] },
  { commands: [DELETE, ['undo']], always: [/^symlinkSync/, /^renameSync .*world-\w+\/side$/] },
  { commands: [DELETE, ['undo'], ['undo', '2']], always: [BETWEEN_RENAMES, WHILE_DELETING] },
];

/** A worktree's paths are absolute, so each try has the same folder, filled again from a copy. */
function stageWorktree() {
  const folder = scratchFolder('world');
  const [repository, side] = ['here', 'side'].map((name) => new TestRepository(join(folder, name)));
  cpSync(project().path, repository.path, { recursive: true });

  // Each try must have the steps of the rehearsal, which a cache would change. The killed program
  // has the real clock, by which the entries of the earlier commands would expire.
  repository.git('config', 'refs-tui.cache', 'false');
  repository.git('config', 'refs-tui.keepDays', '36500');

  repository.git('worktree', 'add', '-q', side.path);
  side.commit('Work');
  side.write('a.txt', 'Staged');
  side.git('add', 'a.txt');
  side.write('.env', 'KEY=1');
  symlinkSync('a.txt', join(side.path, 'link'));

  const state = () => ({
    refs: repository.state(),
    parts: [side.path, recordOf(repository)].map(contentsOf),
    strays: [folder, join(repository.gitDir, 'refs-tui')]
      .flatMap((path) => (existsSync(path) ? readdirSync(path) : []))
      .filter((name) => name.startsWith('.')),
  });

  function save() {
    const copy = scratchFolder('saved');
    const options = { recursive: true, verbatimSymlinks: true, preserveTimestamps: true };
    cpSync(folder, copy, options);

    return () => {
      rmSync(folder, { recursive: true });
      cpSync(copy, folder, options);
    };
  }

  return { repository, state, save };
}

async function tryFaults(kind, { commands, always }) {
  const { repository, state, save } = stageWorktree();
  const lines = commands.map((words) => [...words, '--force', '--yes']);
  const original = state();

  for (const line of lines.slice(0, -1)) {
    expect((await repository.run(...line)).code).toBe(0);
    if (line[0] !== 'undo') repository.dropUnreachable();
  }

  const reset = save();
  const { code, steps } = await runSabotaged(repository, lines.at(-1));
  expect(code).toBe(0);

  const named = always.map((pattern) => steps.findIndex((line) => pattern.test(line)));
  const seeded = fractions(`${kind} ${commands.join()}`, SCALE - 1).map((share) =>
    Math.floor(share * steps.length),
  );
  expect(named).not.toContain(-1);

  for (const index of SCALE >= EXHAUSTIVE_SCALE ? steps.keys() : [...named, ...seeded]) {
    reset();
    const { signal, stderr } = await runSabotaged(repository, lines.at(-1), {
      kind,
      step: index + 1,
    });
    const where = `at step ${index + 1} (${steps[index]})`;

    if (kind === 'kill') expect(signal, where).toBe('SIGKILL');
    else expect(stderr, where).toMatch(/^(?:refs-tui: .*no space left.*\n)?$/);

    // An undo first finishes a redo that was cut short, and the next one takes that back.
    for (let count = 0; count < 2; count++) {
      const undo = await repository.run('undo', '--yes');
      if (undo.code !== 0)
        expect(undo.stderr, where).toMatch(/^refs-tui: there is nothing to undo/);
    }

    expect(state(), where).toEqual(original);
    expectSound(repository);
  }

  if (SCALE > 1) console.info(`${kind}: ${steps.length} steps`);
}

for (const [index, each] of CASES.entries()) {
  const title = each.commands.map((words) => words.join(' ')).join(', ');

  test(`killed: ${title}`, LONG, () => tryFaults('kill', each));
  if (SCALE > 1 || index === 2)
    test(`disk fills up: ${title}`, LONG, () => tryFaults('full', each));
}

/** The model is what each worktree held after the last outside change, and a stack of removals. */
const ACTIONS = {
  write: ({ worktree }, file) => worktree.write(file, `At ${worktree.time++}`),
  stage: ({ worktree }) => worktree.git('add', '-A'),
  commit: ({ worktree }) => worktree.commit(`At ${worktree.time}`),
  detach: ({ worktree }) => worktree.git('switch', '-q', '--detach'),
  remove: ({ run, name }) => run('worktrees', '--remove', name),
  delete: ({ run, name }) => run('delete', name, '--worktrees'),
};

const step = fc.record({
  action: fc.constantFrom(...Object.keys(ACTIONS), 'write', 'undo', 'undo', 'undo', 'prune'),
  name: fc.constantFrom('one', 'two'),
  file: fc.constantFrom('a.txt', '.env', 'new/c.txt'),
});

test('random removals, undos and edits agree with a model', LONG, async () => {
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.array(step, { minLength: 14, maxLength: 14 })), async (story) => {
      const repository = project();
      const folder = scratchFolder('trees');
      const run = (...words) => repository.run(...words, '--force', '--yes');
      const worktrees = new Map(
        ['one', 'two'].map((name) => [name, new TestRepository(join(folder, name))]),
      );
      const standing = [];

      function stateOf(worktree) {
        const files = contentsOf(worktree.path);

        return files && { files, git: worktree.git('status', '--porcelain=2', '--branch') };
      }

      async function undo() {
        const last = standing.pop();
        expect((await run('undo')).code).toBe(last ? 0 : 1);
        if (last?.held) expect(stateOf(last.worktree)).toEqual(last.held);
      }

      for (const { path } of worktrees.values()) repository.git('worktree', 'add', '-q', path);

      for (const { action, name, file } of story) {
        const worktree = worktrees.get(name);
        const held = stateOf(worktree);

        if (action === 'undo') await undo();
        else if (action === 'prune') repository.prune();
        else if (held) {
          const outcome = await ACTIONS[action]({ run, name, worktree }, file);
          const goes =
            action === 'remove' || (action === 'delete' && !held.git.includes('(detached)'));

          if (outcome?.code === 0) standing.push({ worktree, held: goes && held });
          expect(existsSync(worktree.path)).toBe(!goes);
        }
      }

      repository.prune();
      while (standing.length > 0) await undo();
      expect(readdirSync(folder).sort()).toEqual(['one', 'two']);
      expectSound(repository);
    }),
    { seed: SEED, numRuns: SCALE, endOnFailure: true },
  );
});
