import { ARCHIVE, BRANCHES, REMOTES, TAGS, type Ref } from '../../model/ref.ts';
import type { CommitGraph } from './commit-graph.ts';

/**
 * Where people keep work. Any other ref may belong to a tool that drops it unasked, as git does with
 * the stash and jj with `refs/jj/keep/`, so a commit that only such a ref holds is not safe.
 */
const LASTING_NAMESPACES = [BRANCHES, REMOTES, TAGS, ARCHIVE, 'refs/notes/'];

const NOBODY = 0;
const SEVERAL = -1;

/** Whether a ref counts as keeping its commits. An alias only borrows another's. */
export function keepsCommits({ name, target }: Ref): boolean {
  return target === undefined && LASTING_NAMESPACES.some((folder) => name.startsWith(folder));
}

/** For each commit that is one of `tips`, how many commits it reaches that no other tip does. */
export function countUnique(graph: CommitGraph, tips: Iterable<number>): Int32Array {
  const { parentStart, parents } = graph;
  const holders = new Int32Array(graph.size);
  const counts = new Int32Array(graph.size);

  // A holder is stored as its tip's index plus one, to leave zero for nobody.
  for (const tip of tips) if (tip >= 0) holders[tip] = holders[tip] === NOBODY ? tip + 1 : SEVERAL;

  for (let commit = graph.size - 1; commit >= 0; commit--) {
    const holder = holders[commit]!;
    if (holder === NOBODY) continue;
    if (holder !== SEVERAL) counts[holder - 1]!++;

    for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
      const other = holders[parents[edge]!];
      holders[parents[edge]!] = other === NOBODY || other === holder ? holder : SEVERAL;
    }
  }

  return counts;
}
