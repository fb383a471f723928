import { Editor, plainFile, withFile } from './edits.ts';
import { HistoryWriter, seededRandom, type Commit, type Random, type Tree } from './history.ts';

export interface SimulationOptions {
  readonly seed: number;
  /** The contents of the project's first files. */
  readonly sources: readonly string[];
  readonly branches: number;
  /** How many branches are in progress at any time. */
  readonly openAtOnce: number;
  /** How many other commits reach `main` for each branch. */
  readonly commitsBetween: number;
}

/** The truth about one branch. */
export interface Outcome {
  readonly name: string;
  readonly fate: 'squashed' | 'rebased' | 'unlanded';
  /** What else happened to it. */
  readonly events: ReadonlySet<string>;
}

interface Work {
  readonly name: string;
  readonly files: readonly string[];
  readonly events: Set<string>;
  /** From the commit that it began at, to its tip. */
  readonly commits: Commit[];
  /** The branch that it is stacked on. */
  readonly below?: Work;
  mergeBase: Commit;
  hasLanded?: boolean;
}

const tipOf = (work: Work) => work.commits.at(-1)!;

function areSame(left: Tree, right: Tree): boolean {
  const describe = (tree: Tree, other: Tree) =>
    JSON.stringify([...tree].filter(([key, file]) => other.get(key) !== file).sort());

  return describe(left, right) === describe(right, left);
}

/** A project in which many people work on the same files at once, and land work in many ways. */
class Project {
  readonly outcomes: Outcome[] = [];
  readonly open: Work[] = [];
  readonly #editor: Editor;
  #main: Commit;

  constructor(
    private readonly writer: HistoryWriter,
    private readonly random: Random,
    sources: readonly string[],
  ) {
    this.#editor = new Editor(random, sources);
    this.#main = writer.commit('main', [], this.#editor.firstTree());
  }

  commitToMain(): void {
    const { tree } = this.#main;

    this.#advanceMain(this.#editor.change(tree, this.#editor.chooseFiles(tree)));
  }

  begin(name: string): void {
    const below = this.#chance(10) ? this.open.at(-1) : undefined;
    const start = below ? tipOf(below) : this.#main;
    const work: Work = {
      name,
      files: [...(below?.files.slice(0, 1) ?? []), ...this.#editor.chooseFiles(start.tree)],
      events: new Set(below && ['stacked']),
      commits: [start],
      below,
      mergeBase: below?.mergeBase ?? start,
    };

    this.open.push(work);
    this.#develop(work);
  }

  /** Takes a branch one step further. */
  advance(work: Work): void {
    const roll = this.random(100);

    if (roll < 45) this.#develop(work);
    else if (roll < 55) this.#catchUp(work);
    else if (roll < 58) this.#takeBack(work);
    else if (!work.below || !this.open.includes(work.below)) this.#close(work);
  }

  #chance(percent: number): boolean {
    return this.random(100) < percent;
  }

  #advanceMain(tree: Tree, original?: Commit): void {
    this.#main = this.writer.commit('main', [this.#main], tree, original);
  }

  #commit(work: Work, tree: Tree, ...merged: Commit[]): void {
    work.commits.push(this.writer.commit(work.name, [tipOf(work), ...merged], tree));
  }

  #develop(work: Work): void {
    this.#commit(work, this.#editor.change(tipOf(work).tree, work.files));
  }

  #takeBack(work: Work): void {
    const { tree } = tipOf(work);

    this.#develop(work);
    this.#commit(work, tree);
    work.events.add('reverted a commit');
  }

  #catchUp(work: Work, slipIn = (tree: Tree) => tree): void {
    const { tree, conflicted } = this.writer.merge(
      work.mergeBase.tree,
      tipOf(work).tree,
      this.#main.tree,
    );
    if (work.mergeBase === this.#main) return this.#commit(work, slipIn(tree));

    this.#commit(work, slipIn(tree), this.#main);
    work.mergeBase = this.#main;
    work.events.add(conflicted ? 'resolved a conflict' : 'merged the base');
  }

  #close(work: Work): void {
    const { name, events, below } = work;
    this.open.splice(this.open.indexOf(work), 1);

    if (this.#chance(15) || (below && !below.hasLanded)) {
      this.#commit(work, withFile(tipOf(work).tree, name, plainFile(name, `${name}\n`)));
      this.outcomes.push({ name, fate: 'unlanded', events: new Set(['abandoned']) });
    } else if (this.#chance(20)) {
      this.outcomes.push({ name, fate: 'unlanded', events: new Set([this.#landAllBut(work)]) });
    } else {
      const before = this.#main.tree;
      const fate = this.#land(work);

      // Work that others had all done already has no landing to find.
      work.hasLanded = !areSame(before, this.#main.tree);
      if (work.hasLanded) this.outcomes.push({ name, fate, events });
    }
  }

  #land(work: Work): 'squashed' | 'rebased' {
    if (work.events.size === 0 && this.#chance(15) && this.#rebase(work)) return 'rebased';

    // The upper part of a stack is often rebased on the server, and the local branch left as it was.
    const isRestacked =
      work.below && work.mergeBase.mark <= work.commits[0]!.mark && this.#chance(50);
    const base = isRestacked ? work.commits[0]! : work.mergeBase;
    const squash = this.writer.merge(base.tree, this.#main.tree, tipOf(work).tree);

    if (squash.conflicted) this.#catchUp(work);
    this.#advanceMain(squash.conflicted ? tipOf(work).tree : squash.tree);

    return 'squashed';
  }

  #rebase({ commits }: Work): boolean {
    const trees = [this.#main.tree];

    for (const [position, commit] of commits.slice(1).entries()) {
      const picked = this.writer.merge(commits[position]!.tree, trees[position]!, commit.tree);
      if (picked.conflicted) return false;
      trees.push(picked.tree);
    }
    for (const [position, commit] of commits.entries()) {
      if (position > 0) this.#advanceMain(trees[position]!, commit);
    }

    return true;
  }

  /** Lands a branch, except for one small thing, in a file that nobody else touches. Names it. */
  #landAllBut(work: Work): string {
    const lines = Array.from({ length: 12 }, (_, number) => `  ${work.name} line ${number}\n`).join(
      '',
    );
    const isBinary = this.#chance(15);
    const file = plainFile(`own/${work.name}`, isBinary ? `\0${lines}` : lines);
    const put = (changed?: typeof file) => withFile(tipOf(work).tree, work.name, changed);
    const edited = (from: string, to: string) => ({
      ...file,
      contents: file.contents.replace(from, to),
    });
    const later = edited('line 9', 'more');

    const leftovers: Record<string, () => void> = {
      'one more commit': () => this.#commit(work, put(later)),
      'other indentation': () => this.#commit(work, put(edited('  ', '\t'))),
      'another mode': () => this.#commit(work, put({ ...file, mode: '100755' })),
      'a file taken back': () => this.#commit(work, put()),
      'a line taken back': () => this.#commit(work, put(edited(`  ${work.name} line 5\n`, ''))),
      'work inside a merge': () => this.#catchUp(work, (tree) => withFile(tree, work.name, later)),
      'commits that cancel out': () =>
        [later, file].forEach((each) => this.#commit(work, put(each))),
    };
    const [name, leave] = Object.entries(leftovers)[this.random(Object.keys(leftovers).length)]!;

    this.#commit(work, put(file));
    this.#land(work);
    leave();

    return name;
  }
}

/** Fills the empty repository at `folder` with `main` and branches, and gives the truth of each. */
export function simulateProject(folder: string, options: SimulationOptions): Outcome[] {
  const writer = new HistoryWriter(folder);
  const random = seededRandom(options.seed);
  const project = new Project(writer, random, options.sources);
  const { open } = project;

  for (let number = 1; number <= options.branches; number++) {
    project.begin(`work-${number}`);
    for (let count = 0; count < options.commitsBetween; count++) project.commitToMain();

    // Favouring new branches leaves some old ones open for a very long time.
    while (open.length >= options.openAtOnce) {
      project.advance(open.at(-1 - random(1 + random(open.length)))!);
    }
  }
  while (open.length > 0) project.advance(open[random(open.length)]!);

  writer.finish();

  return project.outcomes;
}
