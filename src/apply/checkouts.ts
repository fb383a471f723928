// A branch that is checked out moves only with its files. They go first, as in `git merge --ff-only`.
import type { RepoView } from '../load/repo-view.ts';
import { describeError, isAbort, RefsError } from '../model/errors.ts';
import { isSubmodule, type FileChange } from '../model/file-change.ts';
import { nameFolding } from '../model/name-folding.ts';
import { placeOf } from '../plan/blocks.ts';
import { blockedRow, type Checkout, type PlanRow } from '../plan/plan.ts';
import type { IndexUpdate, WorktreeCheckout } from '../repo/repository.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { formatCount, plural } from '../text/words.ts';
import { failed, type Job } from './job.ts';

const MOST_NAMED = 3;

function listOf(paths: readonly Bytes[]): string {
  const rest = paths.length - MOST_NAMED;
  const named = paths.slice(0, MOST_NAMED).map(display).join(', ');

  return rest > 0 ? `${named} and ${formatCount(rest)} more` : named;
}

function refusal(problem: string, cure: string): RefsError {
  return new RefsError('repository', problem, cure);
}

/** What git or the system says of a failure names no next step. */
function withCure(error: unknown): string {
  const cause = describeError(error);
  if (error instanceof RefsError && error.hint) return cause;

  return `${cause.replace(/\.$/, '')}; put that right in the worktree, and try again`;
}

function touchesSubmodule({ before, after }: FileChange): boolean {
  return [before, after].some((version) => version !== null && isSubmodule(version));
}

/** One worktree's way from one commit to another. */
class FileMove {
  private constructor(
    private readonly repo: RepoView,
    private readonly files: WorktreeCheckout,
    private readonly checkout: Checkout,
    /** Null while only looking, where the objects have yet to be fetched or restored. */
    readonly changes: readonly FileChange[] | null,
  ) {}

  static async open(repo: RepoView, checkout: Checkout, isApplying: boolean): Promise<FileMove> {
    const git = repo.session.repository.usingGit('moving its files');
    const files = await git.openCheckout(checkout.worktree);
    const reading = files.readChanges(checkout.from, checkout.to, isApplying);
    const changes = await (isApplying ? reading : reading.catch(() => null));

    return new FileMove(repo, files, checkout, changes);
  }

  /** Throws unless the move loses nothing. Gives the step that makes it. */
  async prepare(): Promise<() => Promise<void>> {
    const { from, to, isPartway } = this.checkout;
    const { files } = this;
    const [head, task, dirty] = await Promise.all([
      files.readHead(),
      files.readTask(),
      files.readDirtyPaths(),
    ]);

    if (head !== from && !(isPartway && head === to))
      throw refusal('its HEAD has moved', 'try again');
    if (task) throw refusal(`'git ${task}' is under way`, 'finish or abort it first');
    if (isPartway) return this.#prepareMending(dirty);
    if (dirty.length > 0) throw this.#uncommitted(dirty);

    this.#assertRoom(this.changes ?? []);

    return () => files.readTree([from, to]);
  }

  #uncommitted(paths: readonly Bytes[]): RefsError {
    return refusal(`it has uncommitted changes (${listOf(paths)})`, 'commit or stash them first');
  }

  #assertRoom(changes: readonly FileChange[]): void {
    const fold = nameFolding(this.repo.snapshot.config);
    const paths = this.files.findInTheWay(changes, fold);

    if (paths.length > 0) {
      throw refusal(
        `untracked or ignored files would be overwritten (${listOf(paths)})`,
        'move them away first',
      );
    }
  }

  /**
   * A move that was cut short leaves each file as either commit has it, or missing. The index is told
   * which, and git then does the rest with its usual checks. Anything else is someone's edit.
   */
  async #prepareMending(dirty: readonly Bytes[]): Promise<() => Promise<void>> {
    const { files, changes } = this;
    const { from, to } = this.checkout;
    if (changes === null) return async () => {};

    const moving = new Set(changes.map(({ path }) => path));
    const unlikeFrom = new Set(await files.readStagedPaths(from));
    const staged = (await files.readStagedPaths(to)).filter((path) => unlikeFrom.has(path));
    const edited = new Set([...dirty.filter((path) => !moving.has(path)), ...staged]);
    if (edited.size > 0) throw this.#uncommitted([...edited]);

    const found = await this.#findVersions(changes.filter((change) => !touchesSubmodule(change)));
    const entries = found.map(({ path, before }): IndexUpdate => [path, before]);
    this.#assertRoom([...found, ...changes.filter(touchesSubmodule)]);

    return async () => {
      await files.setIndex(entries);
      await files.readTree([to]);
    };
  }

  /** The same changes, each with the version that is on disk as its `before`. */
  async #findVersions(changes: readonly FileChange[]): Promise<FileChange[]> {
    const compare = (side: 'before' | 'after') =>
      this.files.compareFiles(changes.map((change) => [change.path, change[side]]));
    const letters = { before: await compare('before'), after: await compare('after') };
    const strangers: Bytes[] = [];

    const found = changes.map((change) => {
      const sides = (['after', 'before'] as const).filter((side) => change[side] !== null);
      const match = sides.find((side) => !letters[side].has(change.path));
      if (!match && letters[sides[0]!].get(change.path) !== 'D') strangers.push(change.path);

      return { ...change, before: match ? change[match] : null };
    });

    if (strangers.length > 0) {
      throw refusal(
        `some files are as neither commit has them (${listOf(strangers)})`,
        'move them away first',
      );
    }

    return found;
  }
}

function objectionTo({ worktree }: Checkout, error: unknown): string {
  if (isAbort(error)) throw error;

  return `checked out ${placeOf(worktree)}, and ${withCure(error)}`;
}

function notesOn({ worktree, isPartway }: Checkout, { changes }: FileMove): string[] {
  const place = `checked out ${placeOf(worktree)}`;
  if (isPartway || !changes) return [`${place}: its files move with it`];

  return [
    `${place}: ${plural(changes.length, 'file changes', 'files change')} with it`,
    ...(changes.some(touchesSubmodule)
      ? ["submodules stay as they are; 'git submodule update' moves them"]
      : []),
  ];
}

async function checkRow(repo: RepoView, row: PlanRow): Promise<PlanRow> {
  const notes = [...row.notes];

  for (const checkout of row.checkouts ?? []) {
    try {
      const move = await FileMove.open(repo, checkout, false);
      await move.prepare();
      notes.push(...notesOn(checkout, move));
    } catch (error) {
      return blockedRow(row, objectionTo(checkout, error));
    }
  }

  return { ...row, notes };
}

/** Blocks the rows whose files cannot move with them. It only looks. */
export async function checkFiles(repo: RepoView, rows: readonly PlanRow[]): Promise<PlanRow[]> {
  const checked: PlanRow[] = [];
  for (const row of rows) checked.push(row.checkouts?.length ? await checkRow(repo, row) : row);

  return checked;
}

async function prepareMove(repo: RepoView, checkout: Checkout) {
  return (await FileMove.open(repo, checkout, true)).prepare();
}

async function moveBack(repo: RepoView, checkout: Checkout): Promise<void> {
  const { worktree, from, to } = checkout;

  // Where git refused before it wrote anything, the way forward is still open.
  const isUntouched = await prepareMove(repo, checkout).then(Boolean, () => false);
  if (isUntouched) return;

  const move = await prepareMove(repo, { worktree, from: to, to: from, isPartway: true });
  await move();
}

/** Brings files back from wherever their moves got to, and tells whether all are back. */
async function takeBack(repo: RepoView, checkouts: readonly Checkout[]): Promise<boolean> {
  // An undo that was mending has no whole state to go back to.
  if (checkouts.some(({ isPartway }) => isPartway)) return false;

  try {
    for (const checkout of checkouts) await moveBack(repo, checkout);

    return true;
  } catch {
    return false;
  }
}

async function moveFilesOf(repo: RepoView, job: Job): Promise<Job> {
  const begun: Checkout[] = [];

  for (const checkout of job.row.checkouts ?? []) {
    try {
      // Packing the journal's objects has left time for a file to be written.
      const move = await prepareMove(repo, checkout);
      begun.push(checkout);
      await move();
    } catch (error) {
      const cause = `its files ${placeOf(checkout.worktree)} cannot move`;
      if (await takeBack(repo, begun)) return failed(job, `${cause}: ${withCure(error)}`);

      // The journal's entry stays open, and adds the undo that puts things right.
      throw new RefsError('git', `${cause}: ${describeError(error)}`);
    }
  }

  return job;
}

/** A job whose files cannot move fails alone. It throws only where files are left half way. */
export async function moveFiles(repo: RepoView, jobs: readonly Job[]): Promise<Job[]> {
  const moved: Job[] = [];

  for (const job of jobs) {
    const hasFiles = job.failure === undefined && job.row.checkouts?.length;
    moved.push(hasFiles ? await moveFilesOf(repo, job) : job);
  }

  return moved;
}

/** For when the refs did not follow. Tells whether all files are back. */
export function moveFilesBack(repo: RepoView, jobs: readonly Job[]): Promise<boolean> {
  const checkouts = jobs.flatMap(({ row, failure }) => (failure ? [] : (row.checkouts ?? [])));

  return takeBack(repo, checkouts);
}
