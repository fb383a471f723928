// Histories with what makes verdicts slow in real projects: large files that everyone touches, and
// many branches that never land. A branch's name tells the truth about it, and the ids never vary.
import { createHash } from 'node:crypto';
import { git } from '../workloads.ts';
import { plainFile, withFile } from './edits.ts';
import { HistoryWriter, seededRandom, type Commit, type Tree } from './history.ts';

/** A branch a few commits ahead of `main`, which stands for `main` after a fetch. */
export const FETCHED = 'fetched';
/** Branches that were squashed into `main`, only into {@link FETCHED}, or never. */
export type Fate = 'landed' | 'fetched-in' | 'abandoned';

/** Rewrites one section of a file. Edits of different sections never conflict. */
interface Edit {
  readonly path: string;
  readonly section: number;
  readonly rewrite: (text: string) => string;
}

/** A commit, with the sections that its files are made of. */
interface State {
  readonly commit: Commit;
  readonly files: ReadonlyMap<string, readonly string[]>;
}

interface Topic {
  readonly fate: Fate;
  /** How many other topics begin before this one ends. */
  readonly lifetime: number;
  /** The edits of each commit. */
  readonly commits: readonly (readonly Edit[])[];
}

const TOPICS_FETCHED = 3;

class Project {
  readonly #writer: HistoryWriter;
  main: State;

  constructor(folder: string, files: State['files']) {
    const tree: Tree = new Map(
      Array.from(files, ([path, sections]) => [path, plainFile(path, sections.join(''))]),
    );

    git(folder, ['init', '-q', '--template=', '-b', 'main']);
    this.#writer = new HistoryWriter(folder);
    this.main = { commit: this.#writer.commit('main', [], tree), files };
  }

  /** Commits a topic's work on a new branch, and gives the function that ends it. */
  begin(name: string, { fate, commits }: Topic): () => void {
    const fork = this.main;
    const tip = commits.reduce((state, edits) => this.#commit(name, state, edits), fork);
    const edits = commits.flat();
    const conflicts = ({ path, section }: Edit) =>
      fork.files.get(path)![section] !== this.main.files.get(path)![section];

    return () => {
      if (fate === 'abandoned') return;

      // As on a forge, a conflict is resolved on the branch, by merging the base into it.
      if (edits.some(conflicts)) this.#commit(name, this.main, edits, tip.commit);
      this.main = this.#commit(fate === 'landed' ? 'main' : FETCHED, this.main, edits);
    };
  }

  finish(): void {
    this.#writer.finish();
    git(this.#writer.folder, ['gc', '-q']);
  }

  /** Applies `edits` to `state`. With a `tip`, the commit is a merge of `state` into that. */
  #commit(branch: string, state: State, edits: readonly Edit[], tip?: Commit): State {
    const files = new Map(state.files);
    let { tree } = state.commit;

    for (const [path, sections] of state.files) {
      const own = edits.filter((edit) => edit.path === path);
      if (own.length === 0) continue;

      const edited = [...sections];
      for (const { section, rewrite } of own) edited[section] = rewrite(edited[section]!);
      files.set(path, edited);
      tree = withFile(tree, path, plainFile(path, edited.join('')));
    }

    const parents = tip ? [tip, state.commit] : [state.commit];

    return { commit: this.#writer.commit(branch, parents, tree), files };
  }
}

function build(
  folder: string,
  files: State['files'],
  count: number,
  topicAt: (number: number) => Topic,
): void {
  const project = new Project(folder, files);
  const open = new Map<() => void, number>();

  for (let number = 1; number <= count; number++) {
    const topic = topicAt(number);
    open.set(project.begin(`${topic.fate}/${number}`, topic), number + topic.lifetime);

    for (const [end, due] of open) {
      if (due > number && number < count) continue;
      end();
      open.delete(end);
    }
  }

  const fetched = Array.from({ length: TOPICS_FETCHED }, (_, at) =>
    project.begin(`fetched-in/${at}`, { ...topicAt(count + 1 + at), fate: 'fetched-in' }),
  );
  for (const end of fetched) end();
  project.finish();
}

function lockedPackage(number: number, version: number): string {
  const integrity = createHash('sha256').update(`${number} ${version}`).digest('hex');

  return `  "package-${number}": {
    "version": "1.${version}.0",
    "integrity": "${integrity}",
    "dev": true,
    "requires": {
      "package-${number % 40}": "^1.0.0",
      "package-${number % 7}": "^1.0.0"
    }
  },
`;
}

/** Dependency updates to one lock file of 550 KB. Two in three are abandoned. */
export function buildUpdates(folder: string, count: number): void {
  const path = 'package-lock.json';
  const random = seededRandom(1);
  const packages = Array.from({ length: 2500 }, (_, number) => lockedPackage(number, 0));

  build(folder, new Map([[path, packages]]), count, (number) => {
    const edits = Array.from({ length: [1, 2, 5, 60][random(4)]! }, (): Edit => {
      const section = random(packages.length);

      return { path, section, rewrite: () => lockedPackage(section, number) };
    });
    const fate = number % 3 === 0 ? 'landed' : 'abandoned';

    return { fate, lifetime: random(9), commits: [edits] };
  });
}

function sourceFunction(file: number, number: number): string {
  return `export function step${number}(input, options) {
  const found = lookUp(input, 'module-${file}', ${number});
  if (!found) {
    return null;
  }

  return convert(found, { ...options, step: ${number} });
}

`;
}

function changelogSection(number: number): string {
  const entries = Array.from(
    { length: 8 },
    (_, entry) => `- Correct how case ${entry} of part ${number} is handled in the module\n`,
  );

  return `### Part ${number}\n${entries.join('')}\n`;
}

/**
 * A changelog of 100 KB that four branches in five touch near its top, and 40 source files of 50 KB,
 * of which a few are busy. A branch has one to four commits, and two in five are abandoned.
 */
export function buildChangelog(folder: string, count: number): void {
  const [SOURCES, FUNCTIONS, OPEN_SECTIONS] = [40, 270, 12];
  const random = seededRandom(1);
  const files = new Map([
    ['CHANGELOG.md', Array.from({ length: 210 }, (_, number) => changelogSection(number))],
  ]);
  const sourcePath = (file: number) => `src/${file % 5}/module${file}.js`;
  let serial = 0;

  for (let file = 0; file < SOURCES; file++) {
    const functions = Array.from({ length: FUNCTIONS }, (_, at) => sourceFunction(file, at));
    files.set(sourcePath(file), functions);
  }

  function addLine(path: string, section: number, line: string): Edit {
    return { path, section, rewrite: (text) => text.replace('\n', `\n${line}\n`) };
  }

  build(folder, files, count, (number) => {
    const paths = Array.from({ length: 1 + random(3) }, () =>
      sourcePath(random(1 + random(SOURCES))),
    );
    const editSource = () =>
      addLine(
        paths[random(paths.length)]!,
        random(FUNCTIONS),
        `  check${++serial}(input${', options'.repeat(random(4))});`,
      );
    const commits = Array.from({ length: 1 + random(4) }, () =>
      Array.from({ length: 1 + random(3) }, editSource),
    );
    const entry = addLine('CHANGELOG.md', random(OPEN_SECTIONS), `- Make change number ${number}`);

    if (random(5) > 0) commits.at(-1)!.push(entry);

    return { fate: random(5) < 3 ? 'landed' : 'abandoned', lifetime: random(12), commits };
  });
}
