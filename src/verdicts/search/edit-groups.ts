import type { ObjectReader } from '../object-reader.ts';
import { SharedWork } from '../shared-work.ts';
import { addTo, countAfter, type Edit } from './change-index.ts';

const EDITS_AT_ONCE = 500;

/** What edits are grouped by. Null where an object that would tell is missing. */
export type GroupKey = number | null;

type KeyOf = (edit: Edit, reader: ObjectReader) => Promise<GroupKey>;

/** The newest `sorted` edits of one list, by key. */
class Grouping {
  readonly groups = new Map<GroupKey, Edit[]>();
  sorted = 0;

  /** Readers do not wait for each other, since one that gives way would hold up the other. */
  readonly #demands = new WeakMap<ObjectReader, { work: SharedWork; wanted: number }>();

  constructor(
    private readonly edits: readonly Edit[],
    private readonly keyOf: KeyOf,
  ) {}

  sortNewest(count: number, reader: ObjectReader): Promise<void> {
    const demand = this.#demands.get(reader) ?? { work: new SharedWork(), wanted: 0 };
    this.#demands.set(reader, demand);
    demand.wanted = Math.max(demand.wanted, count);

    return demand.work.until(
      () => this.sorted >= count,
      () => this.#sortUpTo(Math.min(demand.wanted, this.sorted + EDITS_AT_ONCE), reader),
    );
  }

  async #sortUpTo(end: number, reader: ObjectReader): Promise<void> {
    const start = this.sorted;
    const keys = await Promise.all(
      this.edits.slice(start, end).map((edit) => this.keyOf(edit, reader)),
    );

    // Another reader may have sorted some of them meanwhile.
    for (; this.sorted < end; this.sorted++) {
      addTo(this.groups, keys[this.sorted - start]!, this.edits[this.sorted]!);
    }
  }
}

/**
 * Sorts lists of edits into groups by a key that takes reading to find, and only as far back as
 * somebody needs. A list may grow at its old end, and so may its groups.
 */
export class EditGroups {
  readonly #groupings = new WeakMap<readonly Edit[], Grouping>();

  constructor(private readonly keyOf: KeyOf) {}

  /** Those of `edits` that have `key`, at least back to the commit `floor`. */
  async select(
    edits: readonly Edit[],
    key: GroupKey,
    floor: number,
    reader: ObjectReader,
  ): Promise<readonly Edit[]> {
    const needed = countAfter(edits, floor);
    if (needed === 0) return [];

    const grouping = this.#groupings.get(edits) ?? new Grouping(edits, this.keyOf);
    this.#groupings.set(edits, grouping);
    if (grouping.sorted < needed) await grouping.sortNewest(needed, reader);

    return grouping.groups.get(key) ?? [];
  }
}
