import { addTo, countAfter, type Edit } from './change-index.ts';
import { SharedWork } from './shared-work.ts';

const EDITS_AT_ONCE = 500;

/** What edits are grouped by. Null where an object that would tell is missing. */
export type GroupKey = number | null;

/** The newest `sorted` edits of one list, by key. */
class Grouping {
  readonly work = new SharedWork();
  readonly groups = new Map<GroupKey, Edit[]>();
  sorted = 0;
  wanted = 0;
}

/**
 * Sorts lists of edits into groups by a key that takes reading to find: each edit once, and only
 * as far back as somebody needs. A list may grow at its old end, and so may its groups.
 */
export class EditGroups {
  readonly #groupings = new WeakMap<readonly Edit[], Grouping>();

  /** Those of `edits` that have `key`, at least back to the commit `floor`. */
  async select(
    edits: readonly Edit[],
    key: GroupKey,
    floor: number,
    keyOf: (edit: Edit) => Promise<GroupKey>,
  ): Promise<readonly Edit[]> {
    const needed = countAfter(edits, floor);
    if (needed === 0) return [];

    const grouping = this.#groupings.get(edits) ?? new Grouping();
    this.#groupings.set(edits, grouping);
    grouping.wanted = Math.max(grouping.wanted, needed);

    async function sortMore(): Promise<void> {
      const { sorted, wanted, groups } = grouping;
      const next = edits.slice(sorted, Math.min(wanted, sorted + EDITS_AT_ONCE));
      const keys = await Promise.all(next.map(keyOf));

      for (const [position, edit] of next.entries()) addTo(groups, keys[position]!, edit);
      grouping.sorted += next.length;
    }

    await grouping.work.until(() => grouping.sorted >= needed, sortMore);

    return grouping.groups.get(key) ?? [];
  }
}
