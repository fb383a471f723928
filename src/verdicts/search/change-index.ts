import type { FileChange, FileVersion } from '../../model/file-change.ts';
import type { Bytes } from '../../text/bytes.ts';

/** What one commit of the base did to one file. */
export interface Edit extends FileChange {
  readonly commit: number;
}

export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);

  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** How many of `edits`, which are newest first, came after the commit `floor`. */
export function countAfter(edits: readonly Edit[], floor: number): number {
  let low = 0;
  let high = edits.length;

  while (low < high) {
    const middle = (low + high) >> 1;
    if (edits[middle]!.commit > floor) low = middle + 1;
    else high = middle;
  }

  return low;
}

/** The first `limit` of those `edits` that came after `floor`, oldest first. */
export function earliestAfter(edits: readonly Edit[], floor: number, limit: number): Edit[] {
  const count = countAfter(edits, floor);

  return edits.slice(Math.max(0, count - limit), count).reverse();
}

/** What the commits of the base changed. They are added newest first, and every list is too. */
export class ChangeIndex {
  readonly #byCommit = new Map<number, Edit[]>();
  readonly #byPath = new Map<Bytes, Edit[]>();
  readonly #byResult = new Map<string, Edit[]>();
  readonly #deletions = new Map<Bytes, Edit[]>();

  add(commit: number, { path, before, after }: FileChange): void {
    // Sharing the path and version strings with the next edit of this file halves the memory.
    const later = this.#byPath.get(path)?.at(-1);
    const edit = {
      commit,
      path: later?.path ?? path,
      before,
      after: later?.before === after ? later.before : after,
    };

    addTo(this.#byCommit, commit, edit);
    addTo(this.#byPath, edit.path, edit);
    if (edit.after === null) addTo(this.#deletions, edit.path, edit);
    else addTo(this.#byResult, edit.after, edit);
  }

  editsBy(commit: number): readonly Edit[] {
    return this.#byCommit.get(commit) ?? [];
  }

  editsOf(path: Bytes): readonly Edit[] {
    return this.#byPath.get(path) ?? [];
  }

  deletionsOf(path: Bytes): readonly Edit[] {
    return this.#deletions.get(path) ?? [];
  }

  editsLeaving(version: FileVersion): readonly Edit[] {
    return this.#byResult.get(version) ?? [];
  }

  /** The edits that left a file, under whatever name, just as `change` leaves it. */
  editsEndingLike({ path, after }: FileChange): readonly Edit[] {
    return after === null ? this.deletionsOf(path) : this.editsLeaving(after);
  }
}
