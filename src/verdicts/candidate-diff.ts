import {
  blobOf,
  isAddition,
  isDeletion,
  isRegularFile,
  modeOf,
  type FileChange,
  type FileVersion,
} from '../model/file-change.ts';
import type { Bytes } from '../text/bytes.ts';
import { descendsFrom } from './ancestry.ts';
import { earliestAfter, type ChangeIndex } from './change-index.ts';
import { namesOf } from './renames.ts';
import type { Inquiry, Span } from './squash-search.ts';

/** How a file of the candidate holds a change. */
export type Finding =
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

/** Compares the changes of a span with one commit of the base, file by file and by contents. */
export class Trial {
  readonly candidateChanges: readonly FileChange[];

  readonly #index: ChangeIndex;
  readonly #changes: Map<Bytes, FileChange>;
  readonly #candidateChanges: Map<Bytes, FileChange>;
  #oldFiles: Promise<Map<Bytes, FileChange>> | undefined;
  readonly #addersOfOtherFiles = new Map<number, boolean>();

  constructor(
    readonly inquiry: Inquiry,
    readonly span: Span,
    readonly changes: readonly FileChange[],
    readonly candidate: number,
  ) {
    this.#index = inquiry.history.index;
    this.#changes = byPath(changes);
    this.candidateChanges = this.#index.editsBy(candidate);
    this.#candidateChanges = byPath(this.candidateChanges);
  }

  changeOf(path: Bytes): FileChange | undefined {
    return this.#changes.get(path);
  }

  candidateChangeOf(path: Bytes): FileChange | undefined {
    return this.#candidateChanges.get(path);
  }

  /** How these files differ between the end of the span (`before`) and the candidate (`after`). */
  async differences(paths: readonly Bytes[]): Promise<Map<Bytes, FileChange> | null> {
    const isKnownSame = (path: Bytes) => {
      const change = this.changeOf(path);

      return change !== undefined && change.after === this.candidateChangeOf(path)?.after;
    };
    const open = new Set(paths.filter((path) => !isKnownSame(path)));
    if (open.size === 0) return new Map();

    const differences = await this.inquiry.diffOnly(this.span.to, this.candidate, open);

    return differences && byPath(differences);
  }

  /** `current` is the candidate's version of the file. */
  async examine(change: FileChange, current: FileVersion | null): Promise<Finding> {
    const { path, before, after } = change;
    const landed = this.candidateChangeOf(path);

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

    const source = this.candidateChangeOf(old.path)?.before ?? previous;

    return this.#examineEdit(old.before!, after, source, current);
  }

  /** The span's deletions by the paths that it renames them to, for files that the base changed. */
  async #findOldFiles(): Promise<Map<Bytes, FileChange>> {
    const deletions = this.changes.filter(
      (change) =>
        isDeletion(change) && this.candidateChangeOf(change.path)?.before !== change.before,
    );
    if (deletions.length === 0) return new Map();

    const renames = await this.inquiry.renames(this.span.from, this.span.to);

    return new Map(
      deletions.flatMap((deletion) => {
        const name = renames?.get(deletion.path);

        return name === undefined ? [] : [[name, deletion]];
      }),
    );
  }

  /** A file that the base renamed, split or ported is gone from its path too, yet lives on. */
  #examineDeletion(path: Bytes): Finding {
    const { graph } = this.inquiry;
    const deletion = earliestAfter(
      this.#index.deletionsOf(path),
      this.span.after[0]!,
      MOST_DELETIONS,
    ).findLast(({ commit }) => descendsFrom(graph, this.candidate, commit));
    if (!deletion || this.#addsOtherFiles(deletion.commit)) return 'absent';

    return deletion.commit === this.candidate ? 'replayed' : 'earlier';
  }

  #addsOtherFiles(commit: number): boolean {
    const answer =
      this.#addersOfOtherFiles.get(commit) ??
      this.#index.editsBy(commit).some((edit) => isAddition(edit) && !this.changeOf(edit.path));
    this.#addersOfOtherFiles.set(commit, answer);

    return answer;
  }

  /** The base may have renamed a file that the branch changed. */
  async #examineMoved(change: FileChange): Promise<Finding> {
    const { before, after } = change;
    if (before === null || after === null) return 'absent';

    for (const name of await namesOf(this.inquiry, change, this.span.after[0]!)) {
      const landed = this.candidateChangeOf(name);
      if (!landed?.before || !landed.after) continue;

      const finding = await this.#examineEdit(before, after, landed.before, landed.after);
      if (finding === 'replayed') return finding;
    }

    return 'absent';
  }

  /** The span turns `before` into `after`, and the candidate turns `previous` into `current`. */
  async #examineEdit(
    before: FileVersion,
    after: FileVersion,
    previous: FileVersion | null,
    current: FileVersion,
  ): Promise<Finding> {
    const changesMode = modeOf(before) !== modeOf(after);
    const expectedMode = modeOf(changesMode ? after : (previous ?? after));
    if (modeOf(current) !== expectedMode) return 'absent';

    if (![before, after, previous ?? current, current].every(isRegularFile)) {
      return current === after ? 'included' : 'absent';
    }

    const { inquiry } = this;
    const [replayed, merged] = await Promise.all([
      previous && inquiry.merge(before, previous, after),
      inquiry.merge(before, current, after),
    ]);

    if (replayed !== blobOf(current) && merged !== blobOf(current)) return 'absent';
    if (previous === `${expectedMode} ${replayed}`) return 'earlier';

    return replayed === blobOf(current) ? 'replayed' : 'included';
  }
}
