import { execFileSync } from 'node:child_process';
import { plainFile, withFile } from './edits.ts';
import { HistoryWriter, seededRandom, type Commit, type Tree } from './history.ts';

const FILES = 60;
const LINES = 200;
/** How many branches begin between the start of one and its squash. */
const LIFETIME = 20;

/** Short branch names. The base is `main`. */
export interface VerdictWorkload {
  readonly branches: readonly string[];
  readonly squashed: readonly string[];
}

interface Edit {
  readonly path: string;
  readonly line: number;
  readonly text: string;
}

function applied(tree: Tree, { path, line, text }: Edit): Tree {
  const lines = tree.get(path)!.contents.split('\n');

  return withFile(tree, path, plainFile(path, lines.with(line, text).join('\n')));
}

function firstTree(): Tree {
  return new Map(
    Array.from({ length: FILES }, (_, file) => {
      const path = `src/${file % 6}/module${file}.js`;
      const lines = Array.from({ length: LINES }, (_, line) => `const value${line} = ${file};\n`);

      return [path, plainFile(path, lines.join(''))];
    }),
  );
}

/**
 * Makes a repository at `folder` with `count` branches that ancestry calls unmerged. Two in three
 * are squashed into `main`, which goes on changing the same files. The ids are always the same.
 */
export function buildVerdictWorkload(folder: string, count = 500): VerdictWorkload {
  execFileSync('git', ['init', '-q', '--template=', '-b', 'main', folder]);

  const writer = new HistoryWriter(folder);
  const random = seededRandom(1);
  const branches = Array.from({ length: count }, (_, number) => `topic-${number}`);
  const squashed = branches.filter((_, number) => number % 3 !== 0);
  const work = new Map<string, Edit[]>();
  let main: Commit = writer.commit('main', [], firstTree());
  let edits = 0;

  // Each edit takes the next of every second line, so those close in time never conflict.
  const paths = [...main.tree.keys()];
  const nextEdit = (): Edit => ({
    path: paths[random(FILES)]!,
    line: (++edits * 2) % LINES,
    text: `const edit${edits} = true;`,
  });

  for (let number = 0; number < count + LIFETIME; number++) {
    const begun = branches[number];
    if (begun) {
      const own = Array.from({ length: 1 + random(3) }, nextEdit);
      own.reduce((tip, edit) => writer.commit(begun, [tip], applied(tip.tree, edit)), main);
      work.set(begun, own);
    }

    main = writer.commit('main', [main], applied(main.tree, nextEdit()));

    const due = branches[number - LIFETIME];
    if (due && squashed.includes(due)) {
      main = writer.commit('main', [main], work.get(due)!.reduce(applied, main.tree));
    }
  }
  writer.finish();

  return { branches, squashed };
}

/** The usual way to find squashed branches: for each, `merge-base`, `commit-tree` and `cherry`. */
export function runUsualScript(folder: string, branches: readonly string[]): string[] {
  const identity = ['-c', 'user.name=Script', '-c', 'user.email=script@example.com'];
  const git = (...args: string[]) =>
    execFileSync('git', args, { cwd: folder, encoding: 'utf8' }).trim();

  return branches.filter((branch) => {
    const fork = git('merge-base', 'main', branch);
    const squash = git(...identity, 'commit-tree', `${branch}^{tree}`, '-p', fork, '-m', 'squash');

    return git('cherry', 'main', squash).startsWith('-');
  });
}
