import type { Ref } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { Stacks } from '../stacks.ts';
import type { Folder } from './folders.ts';
import { ROOT, type TreeIndex } from './tree-index.ts';

/** The lines of a tree as it is folded now. The arrays run in step, to spare an object a line. */
export interface Outline {
  readonly lines: readonly (Ref | Folder)[];
  readonly depths: Int32Array;
  /** The line of the folder that each line is shown in, or -1. */
  readonly homes: Int32Array;
  /** Every folder, also those inside folded ones. */
  readonly folders: readonly Folder[];
}

/** A folder, or the position of a ref in the pool. */
type Item = Node | number;

interface Node extends Folder {
  count: number;
  markable: number;
  readonly parent: Node | null;
  readonly children: Item[];
}

/** A folder of one ref, or of nothing but one folder, would only add a line. */
function deservesLine({ count, children: [first] }: Node): boolean {
  return count > 1 && first !== undefined && (typeof first === 'number' || first.count < count);
}

function addChild(node: Node, child: Item): void {
  if (node.children.push(child) === 1 && node.parent) addChild(node.parent, node);
}

/** Refs grouped into folders and stacks. Each folder stands where its first ref would. */
export class RefTree {
  /** By the numbers of the index; only the folders that hold one of the refs. */
  readonly #nodes: (Node | undefined)[];
  readonly #uppers = new Map<number, number[]>();
  readonly #folders: readonly Folder[];

  /** `refs` are among those of the index's pool. */
  constructor(
    readonly index: TreeIndex,
    readonly refs: readonly Ref[],
    readonly stacks: Stacks,
  ) {
    const positions = index.positionsOf(refs);
    const isStacked = this.#stack(positions);
    this.#nodes = index.folders.map(() => undefined);

    for (let row = 0; row < positions.length; row++) {
      const position = positions[row]!;
      const node = this.#nodeFor(index.folderAt[position]!);

      node.count++;
      if (!index.remoteHeads.has(position)) node.markable++;
      if (!isStacked[position]) addChild(node, position);
    }

    const nodes = this.#nodes.slice(ROOT + 1).filter((node) => node !== undefined);

    for (const { parent, count, markable } of nodes.toReversed()) {
      parent!.count += count;
      parent!.markable += markable;
    }

    this.#folders = nodes.filter(deservesLine);
  }

  /** It keeps its own stack of levels, since branches can be stacked deeper than calls can. */
  outline(folded: ReadonlySet<Bytes>): Outline {
    const lines: (Ref | Folder)[] = [];
    const depths = new Int32Array(this.refs.length + this.#folders.length);
    const homes = new Int32Array(depths.length);
    const levels = [{ items: this.#nodeFor(ROOT).children, next: 0, depth: 0, home: -1 }];

    while (levels.length > 0) {
      const level = levels[levels.length - 1]!;
      const { depth, home } = level;
      const item = level.items[level.next++];
      const line = lines.length;

      depths[line] = depth;
      homes[line] = home;

      if (item === undefined) {
        levels.pop();
      } else if (typeof item === 'number') {
        const items = this.#uppers.get(item);

        lines.push(this.index.pool[item]!);
        if (items) levels.push({ items, next: 0, depth: depth + 1, home });
      } else if (deservesLine(item)) {
        lines.push(item);
        if (!folded.has(item.name))
          levels.push({ items: item.children, next: 0, depth: depth + 1, home: line });
      } else {
        levels.push({ items: item.children, next: 0, depth, home });
      }
    }

    return { lines, depths, homes, folders: this.#folders };
  }

  /** Puts each branch under the one below it, if that is listed too. Gives a flag for each moved. */
  #stack(positions: Int32Array): Uint8Array {
    const lowers = this.index.lowersIn(this.stacks);
    const isListed = new Uint8Array(this.index.pool.length);
    const isStacked = new Uint8Array(isListed.length);
    if (lowers.size === 0) return isStacked;

    for (const position of positions) isListed[position] = 1;

    for (const position of positions) {
      const lower = lowers.get(position)?.find((candidate) => isListed[candidate]);
      if (lower === undefined) continue;

      if (!this.#uppers.has(lower)) this.#uppers.set(lower, []);
      this.#uppers.get(lower)!.push(position);
      isStacked[position] = 1;
    }

    return isStacked;
  }

  #nodeFor(number: number): Node {
    const { name, parent } = this.index.folders[number]!;

    return (this.#nodes[number] ??= {
      name,
      count: 0,
      markable: 0,
      parent: number === ROOT ? null : this.#nodeFor(parent),
      children: [],
    });
  }
}
