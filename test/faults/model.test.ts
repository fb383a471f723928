import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BACKENDS, TestRepository } from '../support/repository.ts';
import { expectRestorable } from './restorable.ts';
import { LONG, SCALE, SEED } from './support.ts';

const NAMES = ['a', 'b', 'c', 'a/x'];
const STEPS = 20;

const branch = (name) => `refs/heads/${name}`;
const archived = (name) => `refs/archive/${name}`;

/** What should be true: each ref's commit and description, and the operations that stand. */
class Model {
  refs = new Map();
  standing = [];
  commits = [];

  hasRoomFor(name, leaving) {
    const clashes = (other) => `${other}/`.startsWith(`${name}/`) || name.startsWith(`${other}/`);

    return ![...this.refs.keys()].some((other) => other !== leaving && clashes(other));
  }

  /** `to` is null for a delete. */
  operate(moves) {
    const made = moves
      .filter(([from, to]) => this.refs.has(from) && from !== to)
      .filter(([from, to]) => to === null || this.hasRoomFor(to, from))
      .map(([from, to]) => ({ from, to, ref: this.refs.get(from) }));

    for (const { from, to, ref } of made) {
      this.refs.delete(from);
      if (to) this.refs.set(to, ref);
    }
    if (made.length > 0) this.standing.push(made);
  }

  undo() {
    const possible = (this.standing.at(-1) ?? []).filter(
      ({ from, to, ref }) =>
        this.hasRoomFor(from, to) && (to === null || this.refs.get(to)?.oid === ref.oid),
    );

    for (const { from, to, ref, oldId } of possible) {
      const present = this.refs.get(to) ?? ref;
      this.refs.delete(to);
      this.refs.set(from, { ...present, oid: oldId ?? present.oid });
    }
    if (possible.length > 0) this.standing.pop();
  }
}

const ACTIONS = {
  commit({ repository, model }, name) {
    if (!model.hasRoomFor(branch(name), branch(name))) return;

    const ref = model.refs.get(branch(name));
    const oid = repository.git('commit-tree', '-p', ref?.oid ?? 'main', '-m', name, 'main^{tree}');
    repository.git('update-ref', branch(name), oid);
    model.refs.set(branch(name), { ...ref, oid });
    model.commits.push(oid);
  },
  describe({ repository, model }, name) {
    const ref = model.refs.get(branch(name));
    if (!ref) return;

    const description = `At ${repository.time}`;
    repository.git('config', `branch.${name}.description`, description);
    model.refs.set(branch(name), { ...ref, description });
  },
  pack: ({ repository }) => repository.git('pack-refs', '--all'),
  prune: ({ repository }) => repository.prune(),
  async delete({ run, model }, ...names) {
    await run('delete', ...names, '--force');
    model.operate([...new Set(names)].map((name) => [branch(name), null]));
  },
  async rename({ run, model }, from, to) {
    await run('rename', from, to);
    model.operate([[branch(from), branch(to)]]);
  },
  async archive({ run, model }, name) {
    await run('archive', name);
    model.operate([[branch(name), archived(name)]]);
  },
  async restore({ run, model }, name) {
    await run('archive', '--restore', name);
    model.operate([[archived(name), branch(name)]]);
  },
  async update({ repository, model }, name) {
    const full = branch(name);
    const old = model.refs.get(full);
    if (!old) return;

    const oid = repository.git('commit-tree', '-p', old.oid, '-m', 'Upstream', 'main^{tree}');
    repository.git('branch', 'upstream', oid);
    repository.git('branch', '-u', 'upstream', name);
    await repository.run('update', name, '--yes');
    repository.git('branch', '-D', 'upstream');

    model.refs.set(full, { ...old, oid });
    model.standing.push([{ from: full, to: full, ref: { ...old, oid }, oldId: old.oid }]);
  },
  async undo({ run, model }) {
    await run('undo');
    model.undo();
  },
};

function expectAsModelled(repository, model) {
  const settings = repository.git('config', '--local', '--list').split('\n');
  const refs = repository.git('for-each-ref', '--format=%(refname) %(objectname)').split('\n');
  const sectionOf = (name) =>
    name.replace('refs/heads/', 'branch.').replace('refs/archive/', 'refs-tui-archive.');

  expect(refs.filter((line) => !line.startsWith('refs/heads/main ')).sort()).toEqual(
    Array.from(model.refs, ([name, { oid }]) => `${name} ${oid}`).sort(),
  );
  expect(settings.filter((line) => line.includes('.description=')).sort()).toEqual(
    [...model.refs]
      .filter(([, { description }]) => description)
      .map(([name, { description }]) => `${sectionOf(name)}.description=${description}`)
      .sort(),
  );
}

const step = fc.record({
  action: fc.constantFrom(...Object.keys(ACTIONS), 'commit', 'rename', 'undo', 'undo'),
  names: fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...NAMES)),
  backend: fc.constantFrom(...BACKENDS),
});

test('random operations, undos and outside changes agree with a model', LONG, async () => {
  const steps = fc.noBias(fc.array(step, { minLength: STEPS, maxLength: STEPS }));

  await fc.assert(
    fc.asyncProperty(steps, async (story) => {
      const context = { repository: TestRepository.create(), model: new Model() };
      const { repository, model } = context;
      for (const name of ['a', 'b', 'c']) ACTIONS.commit(context, name);

      for (const { action, names, backend } of story) {
        const run = (...words) => repository.run('--backend', backend, ...words, '--yes');

        await ACTIONS[action]({ ...context, run }, ...names);
        expectAsModelled(repository, model);
      }

      await expectRestorable(repository, model.commits);
    }),
    { seed: SEED, numRuns: SCALE > 1 ? 2 * SCALE : 1, endOnFailure: true },
  );
});
