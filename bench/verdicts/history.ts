import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';

export interface File {
  readonly path: string;
  readonly mode: '100644' | '100755';
  /** One byte in each character. */
  readonly contents: string;
}

/** Files by a key that stays the same when they are renamed. */
export type Tree = ReadonlyMap<string, File>;

export interface Commit {
  readonly mark: number;
  readonly tree: Tree;
  readonly message: string;
  readonly authorTime: number;
}

export interface Merge {
  readonly tree: Tree;
  readonly conflicted: boolean;
}

/** Numbers from 0 up to a limit, the same for the same seed. */
export type Random = (limit: number) => number;

export function seededRandom(seed: number): Random {
  let state = seed;

  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);

    return ((bits ^ (bits >>> 16)) >>> 0) % limit;
  };
}

/** Blobs are held back until there are this many bytes of them. */
const BYTES_AT_ONCE = 64 * 2 ** 20;
const FIRST_BLOB_MARK = 10_000_000;

/** Writes a history into an empty repository, with one `git fast-import` at the end. */
export class HistoryWriter {
  readonly #scratch: string;
  readonly #stream: number;
  /** Commands not yet written. Git makes small packs if each file's versions follow one another. */
  readonly #blobsByPath = new Map<string, string[]>();
  readonly #commits: string[] = [];
  #heldBytes = 0;
  #marks = 0;
  #blobMarks = FIRST_BLOB_MARK;
  #time = 1_500_000_000;

  constructor(readonly folder: string) {
    this.#scratch = join(folder, 'history-in-the-making');
    mkdirSync(this.#scratch);
    this.#stream = openSync(join(this.#scratch, 'stream'), 'w+');
  }

  /** `original` is the commit that this one is a rebased copy of. */
  commit(branch: string, parents: readonly Commit[], tree: Tree, original?: Commit): Commit {
    const mark = ++this.#marks;
    const time = (this.#time += 3600);
    const { message = `Change ${mark}`, authorTime = time } = original ?? {};
    const lines = [
      `commit refs/heads/${branch}`,
      `mark :${mark}`,
      `author Author <author@example.com> ${authorTime} +0000`,
      `committer Committer <committer@example.com> ${time} +0000`,
      `data ${message.length}`,
      message,
      ...parents.map((parent, position) => `${position === 0 ? 'from' : 'merge'} :${parent.mark}`),
      this.#fileCommands(parents[0]?.tree ?? new Map(), tree),
    ];
    this.#commits.push(`${lines.join('\n')}\n`);
    if (this.#heldBytes > BYTES_AT_ONCE) this.#flush();

    return { mark, tree, message, authorTime };
  }

  /** Where lines conflict, both sides are kept; where anything else does, `theirs` is. */
  merge(base: Tree, ours: Tree, theirs: Tree): Merge {
    const tree = new Map(ours);
    let conflicted = false;

    for (const key of new Set([...base.keys(), ...theirs.keys()])) {
      const [old, our, their] = [base, ours, theirs].map((side) => side.get(key));
      if (old === their || our === their) continue;

      if (old && our && their) {
        const merged = this.#mergeContents(old.contents, our.contents, their.contents);
        const { path } = their.path === old.path ? our : their;
        const { mode } = their.mode === old.mode ? our : their;

        tree.set(key, our === old ? their : { path, mode, contents: merged.contents });
        conflicted ||= merged.conflicted;
        conflicted ||= our.path !== old.path && their.path !== old.path && our.path !== their.path;
      } else {
        if (their) tree.set(key, their);
        else tree.delete(key);
        conflicted ||= our !== old;
      }
    }

    return { tree, conflicted };
  }

  finish(): void {
    this.#flush();
    const stream = openSync(join(this.#scratch, 'stream'), 'r');

    execFileSync('git', ['fast-import', '--quiet'], { cwd: this.folder, stdio: [stream, 1, 2] });
    for (const descriptor of [stream, this.#stream]) closeSync(descriptor);
    rmSync(this.#scratch, { recursive: true });
  }

  #fileCommands(before: Tree, after: Tree): string {
    let removals = '';
    let writes = '';

    for (const [key, { path }] of before)
      if (after.get(key)?.path !== path) removals += `D ${path}\n`;
    for (const [key, file] of after)
      if (before.get(key) !== file) writes += `M ${file.mode} :${this.#hold(file)} ${file.path}\n`;

    return removals + writes;
  }

  /** Gives the mark of the file's blob. */
  #hold({ path, contents }: File): number {
    const mark = ++this.#blobMarks;
    const blobs = this.#blobsByPath.get(path) ?? [];

    blobs.push(`blob\nmark :${mark}\ndata ${contents.length}\n`, contents);
    this.#blobsByPath.set(path, blobs);
    this.#heldBytes += contents.length;

    return mark;
  }

  #flush(): void {
    const commands = [...this.#blobsByPath.values(), this.#commits.splice(0)].flat();

    for (const command of commands) writeSync(this.#stream, command, null, 'latin1');
    this.#blobsByPath.clear();
    this.#heldBytes = 0;
  }

  #mergeContents(base: string, ours: string, theirs: string) {
    if (ours === base || ours === theirs) return { contents: theirs, conflicted: false };
    if (theirs === base) return { contents: ours, conflicted: false };
    if (base.includes('\0')) return { contents: theirs, conflicted: true };

    for (const [name, contents] of Object.entries({ ours, base, theirs })) {
      writeFileSync(join(this.#scratch, name), contents, 'latin1');
    }
    const { status, stdout } = spawnSync('git', ['merge-file', '-p', 'ours', 'base', 'theirs'], {
      cwd: this.#scratch,
      encoding: 'latin1',
    });

    return { contents: stdout.replace(/^[<=>]{7}.*\n/gm, ''), conflicted: status !== 0 };
  }
}
