// The repositories to measure on. The same name always gives the same repository.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

const TOPICS =
  'auth login cache parser render index upload billing search retry token schema export theme queue'.split(
    ' ',
  );
const FOLDERS = ['feature/', 'fix/', 'inactive-', 'release/', 'user/'];
const EPOCH = 1_600_000_000;

/** Matches the name of any branch that {@link addBranches} makes. */
export const BRANCH_NAME = /(?:feature|fix|release|user)\/[a-z]+-[a-z]+-\d+/;

export function git(folder: string, args: readonly string[], input?: string): string {
  return execFileSync('git', args, { cwd: folder, input, encoding: 'utf8', maxBuffer: 2 ** 30 });
}

/** Collects commits for `git fast-import`, and refs to be written straight into `packed-refs`. */
class Draft {
  readonly refs = new Map<string, number>();
  readonly #commands: string[] = [];
  #count = 0;

  commit(time: number, parents: readonly number[], file?: string): number {
    const mark = ++this.#count;
    const author = `Author ${mark % 17} <author${mark % 17}@example.com> ${EPOCH + time} +0000`;
    const data = (text: string) => `data ${text.length}\n${text}`;

    this.#commands.push(
      [
        `commit refs/draft\nmark :${mark}\nauthor ${author}\ncommitter ${author}`,
        data(`Change ${TOPICS[mark % TOPICS.length]} ${mark}`),
        ...parents.map((parent, index) => `${index === 0 ? 'from' : 'merge'} :${parent}`),
        ...(file ? [`M 644 inline ${file}`, data(String(mark))] : []),
      ].join('\n'),
    );

    return mark;
  }

  tag(name: string, commit: number): void {
    this.#commands.push(
      `tag ${name}\nfrom :${commit}\ntagger Tagger <tagger@example.com> ${EPOCH} +0000\ndata ${name.length}\n${name}`,
    );
  }

  write(folder: string, base: string): void {
    const marks = join(folder, '.git/marks');

    git(folder, ['init', '-q', '-b', base]);
    git(
      folder,
      ['fast-import', '--quiet', `--export-marks=${marks}`],
      `${this.#commands.join('\n')}\n`,
    );
    git(folder, ['update-ref', '-d', 'refs/draft']);

    const ids = new Map(
      readFileSync(marks, 'utf8')
        .split('\n')
        .map((line) => line.split(' ') as [string, string]),
    );
    const lines = [...this.refs.keys()]
      .sort()
      .map((name) => `${ids.get(`:${this.refs.get(name)}`)} ${name}\n`);

    rmSync(marks);
    writeFileSync(join(folder, '.git/packed-refs'), lines.join(''));
    git(folder, ['pack-refs', '--all']);
    git(folder, ['reset', '-q', '--hard']);
  }
}

/** A trunk half as long as there are branches. Half of those are merged, a fifth are inactive-*. */
function addBranches(draft: Draft, count: number): void {
  const length = count / 2;

  for (let step = 1; step <= length; step++)
    draft.commit(step * 60, step > 1 ? [step - 1] : [], `trunk/${step % 50}`);
  draft.refs.set('refs/heads/main', length);

  for (let number = 0; number < count; number++) {
    const fork = ((number * 7919) % length) + 1;
    const words = [5, 75].map((period) => TOPICS[Math.floor(number / period) % TOPICS.length]);
    const tip = number % 2 === 0 ? fork : draft.commit(fork * 60 + 30, [fork], 'work');

    draft.refs.set(`refs/heads/${FOLDERS[number % 5]}${words.join('-')}-${number}`, tip);
  }
}

/** About 200,000 commits in topics, of which one in nine is never merged, with 100 releases. */
function addHistory(draft: Draft): void {
  const line = [draft.commit(0, [])];

  for (let topic = 1; topic <= 30_000; topic++) {
    let tip = line[Math.max(0, line.length - 1 - ((topic * 31) % 200))]!;
    for (let step = 0; step < 2 + (topic % 9); step++)
      tip = draft.commit(topic * 100 + step, [tip]);

    if (topic % 9 === 0) draft.refs.set(`refs/heads/pr/${topic}`, tip);
    else line.push(draft.commit(topic * 100 + 50, [line.at(-1)!, tip]));
    if (topic % 300 === 0)
      draft.tag(`v${Math.floor(topic / 12_000) + 1}.${(topic / 300) % 40}.0`, line.at(-1)!);
  }

  draft.refs.set('refs/heads/master', line.at(-1)!);
}

export class Workloads {
  constructor(
    readonly folder: string,
    /** A real repository to use for history, with a `master` and a tag `v2.30.0`. */
    private readonly givenHistory?: string,
  ) {}

  branches(count: number): string {
    return this.#drafted(`branches-${count}`, 'main', (draft) => addBranches(draft, count));
  }

  /** 200 branches, and a million refs under `refs/pull/`. */
  hidden(): string {
    return this.#drafted('hidden', 'main', (draft) => {
      addBranches(draft, 200);
      for (let number = 0; number < 1_000_000; number++)
        draft.refs.set(`refs/pull/${number}/head`, (number % 100) + 1);
    });
  }

  annotatedTags(): string {
    return this.#drafted('tags', 'main', (draft) => {
      addBranches(draft, 200);
      for (let number = 0; number < 10_000; number++)
        draft.tag(`v${Math.floor(number / 100)}.${number % 100}`, (number % 100) + 1);
    });
  }

  /** 10,000 branches, each in a file of its own. */
  loose(): string {
    return this.made('loose', (folder) => {
      cpSync(this.branches(10_000), folder, { recursive: true });

      for (const [, oid, name] of git(folder, ['show-ref']).matchAll(/(\S+) (\S+)/g)) {
        mkdirSync(dirname(join(folder, '.git', name!)), { recursive: true });
        writeFileSync(join(folder, '.git', name!), `${oid}\n`);
      }
      rmSync(join(folder, '.git/packed-refs'));
    });
  }

  history(): string {
    return this.givenHistory ?? this.#drafted('history', 'master', addHistory);
  }

  historyWithCommitGraph(): string {
    return this.made(this.givenHistory ? 'given-with-graph' : 'history-with-graph', (folder) => {
      git(folder, ['clone', '-q', '--mirror', this.history(), '.']);
      git(folder, ['commit-graph', 'write', '--reachable', '--no-progress']);
    });
  }

  /** A fresh copy, for work that changes it. */
  copyOf(source: string): string {
    const copy = join(this.folder, 'copy');

    rmSync(copy, { recursive: true, force: true });
    cpSync(source, copy, { recursive: true });

    return copy;
  }

  /** Builds a repository, unless an earlier run left it whole. */
  made(name: string, build: (folder: string) => void): string {
    const folder = join(this.folder, name);
    if (existsSync(folder)) return folder;

    rmSync(`${folder}.part`, { recursive: true, force: true });
    mkdirSync(`${folder}.part`, { recursive: true });
    build(`${folder}.part`);
    renameSync(`${folder}.part`, folder);

    return folder;
  }

  #drafted(name: string, base: string, fill: (draft: Draft) => void): string {
    return this.made(name, (folder) => {
      const draft = new Draft();

      fill(draft);
      draft.write(folder, base);
    });
  }
}
