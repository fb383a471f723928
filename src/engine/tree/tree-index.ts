import { isRemoteHead, type Ref, type RefName } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { Stacks } from '../stacks.ts';
import { folderAbove } from './folders.ts';

export const ROOT = 0;

/**
 * The folder of each ref of a tab, as numbers. Reading 100,000 names takes several frames, so it is
 * done once, and the tree for each letter of a search is made from positions in `pool` alone.
 */
export class TreeIndex {
  /** Parents come before their children. */
  readonly folders: { readonly name: Bytes; readonly parent: number }[];
  readonly folderAt: Int32Array;
  readonly remoteHeads = new Set<number>();

  readonly #numbers = new Map<Bytes, number>();
  #stacked: { stacks: Stacks; lowers: Map<number, readonly number[]> } | undefined;

  /** `prefix` is what the names of the tab begin with. Root refs, which lack it, get no folder. */
  constructor(
    readonly pool: readonly Ref[],
    readonly prefix: Bytes,
  ) {
    this.folders = [{ name: prefix, parent: -1 }];
    this.folderAt = new Int32Array(pool.length);

    for (let position = 0; position < pool.length; position++) {
      const { name } = pool[position]!;

      this.folderAt[position] = this.#numberOf(folderAbove(name));
      if (isRemoteHead(name)) this.remoteHeads.add(position);
    }
  }

  /** Matches keep the pool's order within each rank, so this passes over the pool once a rank. */
  positionsOf(refs: readonly Ref[]): Int32Array {
    const { pool } = this;
    const positions = new Int32Array(refs.length);

    for (let index = 0, next = 0; index < refs.length; index++) {
      const ref = refs[index]!;
      const ahead = pool[next] === ref ? next : pool.indexOf(ref, next);

      positions[index] = ahead < 0 ? pool.indexOf(ref) : ahead;
      next = positions[index]! + 1;
    }

    return positions;
  }

  /** For the position of each stacked branch, those of the branches that it may sit under. */
  lowersIn(stacks: Stacks): ReadonlyMap<number, readonly number[]> {
    if (this.#stacked?.stacks === stacks) return this.#stacked.lowers;

    const involved = new Set([...stacks.keys(), ...[...new Set(stacks.values())].flat()]);
    const positions = new Map<RefName, number>();
    const lowers = new Map<number, readonly number[]>();
    const positionsOf = (names: readonly RefName[]) =>
      names.flatMap((name) => positions.get(name) ?? []);

    for (let position = 0; involved.size > 0 && position < this.pool.length; position++) {
      const { name } = this.pool[position]!;
      if (involved.has(name)) positions.set(name, position);
    }

    for (const [upper, names] of stacks)
      if (positions.has(upper)) lowers.set(positions.get(upper)!, positionsOf(names));

    this.#stacked = { stacks, lowers };

    return lowers;
  }

  #numberOf(name: Bytes): number {
    const known = this.#numbers.get(name);
    if (known !== undefined) return known;
    if (name === this.prefix || !name.startsWith(this.prefix)) return ROOT;

    const parent = this.#numberOf(folderAbove(name));
    const number = this.folders.push({ name, parent }) - 1;
    this.#numbers.set(name, number);

    return number;
  }
}
