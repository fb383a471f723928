import {
  blobOf,
  isAddition,
  isDeletion,
  isRegularFile,
  modeOf,
  type FileChange,
  type FileVersion,
} from '../../model/file-change.ts';
import type { MergedBlob } from '../../repo/repository.ts';
import type { Bytes } from '../../text/bytes.ts';
import { descendsFrom } from '../ancestry.ts';
import { earliestAfter, type ChangeIndex } from '../search/change-index.ts';
import type { SquashSearch, CommitRange } from '../search/squash-search.ts';
import { namesOf } from './renames.ts';
import { isRuledOut, type ComparedFile } from './rule-out.ts';

/** How a file of the candidate holds a change. */
type FileMatch =
  /** Applied to the candidate's parent, the change gives just the candidate's file. */
  | 'replayed'
  /** The candidate brings the change, and more. */
  | 'included'
  /** The change was there before the candidate. */
  | 'earlier'
  | 'absent';

const MOST_DELETIONS = 8;

function byPath(changes: readonly FileChange[]): Map<Bytes, FileChange> {
  return new Map(changes.map((change) => [change.path, change]));
}

/** Compares the changes of a range with one commit of the base, file by file and by contents. */
export class CandidateDiff {
  readonly changes: ReadonlyMap<Bytes, FileChange>;
  readonly candidateChanges: ReadonlyMap<Bytes, FileChange>;
  /** Filled in by {@link completesChanges}. */
  readonly matches = new Map<Bytes, FileMatch>();

  readonly #index: ChangeIndex;
  #oldFiles: Promise<Map<Bytes, FileChange>> | undefined;
  readonly #addersOfOtherFiles = new Map<number, boolean>();

  constructor(
    readonly search: SquashSearch,
    readonly range: CommitRange,
    changes: readonly FileChange[],
    readonly candidate: number,
  ) {
    this.#index = search.history.index;
    this.changes = byPath(changes);
    this.candidateChanges = byPath(this.#index.editsBy(candidate));
  }

  /** How these files differ between the end of the range (`before`) and the candidate (`after`). */
  async differences(paths: readonly Bytes[]): Promise<Map<Bytes, FileChange> | null> {
    const known: FileChange[] = [];
    const open = new Set<Bytes>();

    for (const path of paths) {
      const [own, landed] = [this.changes.get(path), this.candidateChanges.get(path)];

      if (!own || !landed) open.add(path);
      else if (own.after !== landed.after)
        known.push({ path, before: own.after, after: landed.after });
    }

    const read =
      open.size > 0 ? await this.search.diffOnly(this.range.to, this.candidate, open) : [];

    return read && byPath([...known, ...read]);
  }

  /** Whether the candidate holds the change of every file, and its parent did not. */
  async completesChanges(): Promise<boolean> {
    const differences = await this.differences([...this.changes.keys()]);
    if (!differences) return false;

    const differing = Array.from(differences.values(), (difference) => this.#compared(difference));
    if (await isRuledOut(this.search, differing)) return false;

    const examinations = Array.from(this.changes, async ([path, change]) => {
      this.matches.set(path, await this.#examine(change, (differences.get(path) ?? change).after));
    });
    await Promise.all(examinations);

    const matches = [...this.matches.values()];

    return !matches.includes('absent') && matches.some((match) => match !== 'earlier');
  }

  #compared({ path, after: current }: FileChange): ComparedFile {
    const { before, after } = this.changes.get(path)!;

    return { before, after, current, isTouched: this.candidateChanges.has(path) };
  }

  /** `current` is the candidate's version of the file. */
  async #examine(change: FileChange, current: FileVersion | null): Promise<FileMatch> {
    const { path, before, after } = change;
    const landed = this.candidateChanges.get(path);

    if (after === null) return current === null ? this.#examineDeletion(path) : 'absent';
    if (current === null) return this.#examineMoved(change);
    if (!landed && current === after) return 'earlier';
    if (landed?.before === before && current === after) return 'replayed';

    const previous = landed ? landed.before : current;
    if (before !== null) return this.#examineEdit(before, after, previous, current);
    if (current === after) return 'included';

    // The branch may have renamed a file that the base changed meanwhile.
    const old = (await (this.#oldFiles ??= this.#findOldFiles())).get(path);
    if (!old) return 'absent';

    const source = this.candidateChanges.get(old.path)?.before ?? previous;

    return this.#examineEdit(old.before!, after, source, current);
  }

  /** For files that the range renames and the base changed: the old path's deletion, by new path. */
  async #findOldFiles(): Promise<Map<Bytes, FileChange>> {
    const oldFiles = new Map<Bytes, FileChange>();
    const deletions = [...this.changes.values()].filter(
      (change) =>
        isDeletion(change) && this.candidateChanges.get(change.path)?.before !== change.before,
    );
    if (deletions.length === 0) return oldFiles;

    const renames = await this.search.renames(this.range.from, this.range.to);
    for (const deletion of deletions) {
      const name = renames?.get(deletion.path);
      if (name !== undefined) oldFiles.set(name, deletion);
    }

    return oldFiles;
  }

  /** A deletion counts only if its commit adds no other file, or a rename would pass for one. */
  #examineDeletion(path: Bytes): FileMatch {
    const { graph } = this.search;
    const deletion = earliestAfter(
      this.#index.deletionsOf(path),
      this.range.after[0]!,
      MOST_DELETIONS,
    ).findLast(({ commit }) => descendsFrom(graph, this.candidate, commit));
    if (!deletion || this.#addsOtherFiles(deletion.commit)) return 'absent';

    return deletion.commit === this.candidate ? 'replayed' : 'earlier';
  }

  #addsOtherFiles(commit: number): boolean {
    const answer =
      this.#addersOfOtherFiles.get(commit) ??
      this.#index.editsBy(commit).some((edit) => isAddition(edit) && !this.changes.get(edit.path));
    this.#addersOfOtherFiles.set(commit, answer);

    return answer;
  }

  /** The base may have renamed a file that the branch changed. */
  async #examineMoved(change: FileChange): Promise<FileMatch> {
    const { before, after } = change;
    if (before === null || after === null) return 'absent';

    for (const name of await namesOf(this.search, change, this.range.after[0]!)) {
      const landed = this.candidateChanges.get(name);
      if (!landed?.before || !landed.after) continue;

      const match = await this.#examineEdit(before, after, landed.before, landed.after);
      if (match === 'replayed') return match;
    }

    return 'absent';
  }

  /** The range turns `before` into `after`, and the candidate turns `previous` into `current`. */
  async #examineEdit(
    before: FileVersion,
    after: FileVersion,
    previous: FileVersion | null,
    current: FileVersion,
  ): Promise<FileMatch> {
    const changesMode = modeOf(before) !== modeOf(after);
    const expectedMode = modeOf(changesMode ? after : (previous ?? after));
    if (modeOf(current) !== expectedMode) return 'absent';

    if (![before, after, previous ?? current, current].every(isRegularFile)) {
      return current === after ? 'included' : 'absent';
    }

    const { search } = this;
    const givesCurrent = (merged: MergedBlob | null) => merged === blobOf(current);
    const replayed = previous && (await search.merge(before, previous, after));

    if (!givesCurrent(replayed) && !givesCurrent(await search.merge(before, current, after))) {
      return 'absent';
    }
    if (previous === `${expectedMode} ${replayed}`) return 'earlier';

    return givesCurrent(replayed) ? 'replayed' : 'included';
  }
}
