// A search that finds nothing notes what it looked for. When the base has moved on, the branch needs
// another search only if one of the new commits shows one of those clues.
import type { CommitSet } from '../../engine/graph/reachability.ts';
import type { FileVersion } from '../../model/file-change.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { ObjectReader } from '../object-reader.ts';
import { fingerprintOf, type BaseHistory } from './base-history.ts';
import { earliestAfter, type Edit } from './change-index.ts';
import type { GroupKey } from './edit-groups.ts';

export type Clue =
  /** A commit changes this file in any way, or deletes it. */
  | readonly [kind: 'changes' | 'deletes', path: Bytes]
  /** It leaves some file in this version. */
  | readonly [kind: 'leaves', version: FileVersion]
  /** It makes the file grow by so much, and if the search came to read its lines, by the same ones. */
  | readonly [kind: 'edits', path: Bytes, growth: GroupKey, fingerprint: GroupKey];

/** The commits that the bases have gained since they were at some earlier commits. */
export class NewCommits {
  /** The commit before the oldest of them. */
  readonly #floor: number;
  readonly #isEmpty: boolean;

  constructor(
    private readonly history: BaseHistory,
    private readonly earlier: CommitSet,
  ) {
    const oldest = history.ancestry.commits.findIndex(
      (isIn, commit) => isIn === 1 && !earlier[commit],
    );

    this.#floor = oldest - 1;
    this.#isEmpty = oldest < 0;
  }

  /** Also true where a missing object keeps it from telling. */
  async showAny(clues: readonly Clue[], reader: ObjectReader, signal?: AbortSignal) {
    if (this.#isEmpty) return false;

    await this.history.readBackTo(this.#floor, signal);
    if (this.history.hasGapAfter(this.#floor)) return true;

    for (const clue of clues) if (await this.#show(clue, reader)) return true;

    return false;
  }

  #show(clue: Clue, reader: ObjectReader): boolean | Promise<boolean> {
    const { index } = this.history;

    switch (clue[0]) {
      case 'changes':
        return this.#among(index.editsOf(clue[1])).length > 0;
      case 'deletes':
        return this.#among(index.deletionsOf(clue[1])).length > 0;
      case 'leaves':
        return this.#among(index.editsLeaving(clue[1])).length > 0;
      case 'edits':
        return this.#showEdit(clue, reader);
    }
  }

  async #showEdit([, path, growth, fingerprint]: Clue & { 0: 'edits' }, reader: ObjectReader) {
    const growing = async (key: GroupKey) =>
      this.#among(await this.history.editsGrowing(path, key, this.#floor, reader));
    if ((await growing(null)).length > 0) return true;

    const alike = await growing(growth);
    if (fingerprint === null) return alike.length > 0;

    const prints = await Promise.all(alike.map((edit) => fingerprintOf(edit, reader)));

    return prints.includes(fingerprint) || prints.includes(null);
  }

  #among(edits: readonly Edit[]): Edit[] {
    return earliestAfter(edits, this.#floor, Infinity).filter(
      ({ commit }) => !this.earlier[commit],
    );
  }
}
