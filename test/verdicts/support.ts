import { VerdictFinder } from '../../src/verdicts/verdict-finder.ts';
import { scratchFolder, TestRepository } from '../support/repository.ts';

/** Forty numbered lines, some of them replaced. */
export function text(replaced = {}) {
  const lines = Array.from({ length: 40 }, (_, line) => replaced[line] ?? `line ${line}`);

  return `${lines.join('\n')}\n`;
}

/** A repository whose `main` has the files `a` and `b`. */
export class Project extends TestRepository {
  static #plain;

  static start(files) {
    if (!files) return (Project.#plain ??= Project.start({})).copy();

    const project = new Project(TestRepository.create({ empty: true }).path);
    project.commit('Start', { a: text(), b: text({ 0: 'b' }), ...files });

    return project;
  }

  /** Runs `work` on a branch, which is made if it is new, and comes back to `main`. */
  on(branch, work, from = 'main') {
    if (this.tryGit(['switch', '-q', branch]).status !== 0) this.git('switch', '-qc', branch, from);
    work();
    this.git('switch', '-q', 'main');
  }

  /** Commits new contents for some lines of a file. */
  edit(file, replaced) {
    const lines = Object.assign(this.read(file).split('\n'), replaced);

    this.write(file, lines.join('\n'));
    this.git('commit', '-qam', `Edit ${file} at ${Object.keys(replaced).join()}`);
  }

  /** `amend` may change the files before the squash is committed. */
  squash(branch, amend = () => {}) {
    this.git('merge', '-q', '--squash', branch);
    amend();

    return this.commit(`Squash ${branch}`, {});
  }
}

export function bareClone(project, ...options) {
  const clone = new TestRepository(scratchFolder('clone'));
  project.git('config', 'uploadpack.allowFilter', 'true');
  clone.git('clone', '-q', '--bare', ...options, `file://${project.path}`, '.');

  return clone;
}

export async function finderFor(
  repository,
  branches,
  { bases = ['main'], backend, usesCache } = {},
) {
  const ids = repository.git('rev-parse', ...bases, ...branches).split('\n');
  const finder = new VerdictFinder(await repository.open(backend), ids.slice(0, bases.length), {
    usesCache,
  });

  return { finder, tips: ids.slice(bases.length) };
}

export async function verdictOf(repository, branch = 'topic', options = {}) {
  const { finder, tips } = await finderFor(repository, [branch], options);
  await finder.find(tips);

  return finder.get(tips[0]);
}
