import type { CommitGraph } from '../engine/graph/commit-graph.ts';

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);

  return mixed ^ (mixed >>> 15);
}

/**
 * A hash of each commit's whole ancestry, as git shows it now. An id alone does not fix that:
 * a shallow clone, a graft or a replace ref gives the same commit other parents or another date.
 */
export class Lineages {
  readonly #hashes: number[] = [];

  /** Later calls may give a graph that has grown from the same builder. */
  of(graph: CommitGraph, commit: number): number {
    const { parentStart, parents, times } = graph;
    const hashes = this.#hashes;

    for (let next = hashes.length; next <= commit; next++) {
      let hash = mix(Number.parseInt(graph.idAt(next).slice(0, 7), 16), times[next]!);

      for (let edge = parentStart[next]!; edge < parentStart[next + 1]!; edge++) {
        hash = mix(mix(hash, 1), hashes[parents[edge]!]!);
      }
      hashes.push(hash);
    }

    return hashes[commit]!;
  }
}
