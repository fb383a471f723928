import { forEachPaced } from '../model/pace.ts';
import { BRANCHES, refsUnder, type RefName } from '../model/ref.ts';
import type { CommitGraph } from './graph/commit-graph.ts';
import { ancestorsOf } from './graph/reachability.ts';
import { longLivedFinder } from './long-lived.ts';
import { commitIndexOf, type ReadonlyRepoView } from './readonly-repo-view.ts';

/**
 * For each local branch that is stacked on another, the nearest one below it. Where several share
 * that tip, all are given, by name.
 */
export type Stacks = ReadonlyMap<RefName, readonly RefName[]>;

export const NO_STACKS: Stacks = new Map();

/** For each commit, the latest of its ancestors that is one of `tips`, or -1. */
function nearestBelow(graph: CommitGraph, tips: ReadonlyMap<number, unknown>): Int32Array {
  const { parentStart, parents } = graph;
  const nearest = new Int32Array(graph.size).fill(-1);
  const isTip = new Uint8Array(graph.size);
  for (const tip of tips.keys()) isTip[tip] = 1;

  for (let commit = 0; commit < graph.size; commit++) {
    for (let edge = parentStart[commit]!; edge < parentStart[commit + 1]!; edge++) {
      const parent = parents[edge]!;

      nearest[commit] = Math.max(nearest[commit]!, isTip[parent] ? parent : nearest[parent]!);
    }
  }

  return nearest;
}

/**
 * A branch is stacked on another whose tip it contains, unless the base or a long-lived branch has
 * that tip too: otherwise every feature of git-flow would sit on `develop`, or on one merged there.
 * The history of the branches must be loaded.
 */
export async function findStacks(repo: ReadonlyRepoView, signal?: AbortSignal): Promise<Stacks> {
  const { snapshot, graph, objects } = repo;
  const whyLongLived = longLivedFinder(snapshot);
  const lasting = snapshot.base.tips.map((oid) => graph.indexOf(oid));
  const branchesAt = new Map<number, RefName[]>();

  await forEachPaced(
    refsUnder(snapshot.refs, BRANCHES),
    ({ name, oid, target }) => {
      const tip = target === undefined ? commitIndexOf(oid, { graph, objects }) : -1;
      if (tip < 0) return;

      if (whyLongLived(name) !== null) lasting.push(tip);
      else if (branchesAt.has(tip)) branchesAt.get(tip)!.push(name);
      else branchesAt.set(tip, [name]);
    },
    signal,
  );

  const isSettled = ancestorsOf(graph, lasting);
  for (const tip of branchesAt.keys()) if (isSettled[tip]) branchesAt.delete(tip);

  const nearest = nearestBelow(graph, branchesAt);
  const stacks = new Map<RefName, readonly RefName[]>();

  for (const [tip, names] of branchesAt) {
    const lower = branchesAt.get(nearest[tip]!);
    if (lower) for (const name of names) stacks.set(name, lower);
  }

  return stacks;
}
