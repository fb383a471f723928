import type { Facts } from '../../engine/fields/facts.ts';
import { AheadBehindCounter, divergence } from '../../engine/graph/ahead-behind.ts';
import { likelyBase } from '../../engine/graph/branch-base.ts';
import { RefsError } from '../../model/errors.ts';
import { commitOf } from '../../model/git-object.ts';
import { pacer } from '../../model/pace.ts';
import type { ObjectId, RefName } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { gitFor, type Loader, type Request } from './loader.ts';

type Values = Map<RefName, Bytes>;

/** Adds the values that `compute` gives for each need, once for a field that is named twice. */
async function computeEach<Need extends { field: Bytes }>(
  facts: Facts,
  needs: readonly Need[],
  compute: (need: Need) => Promise<Values>,
): Promise<Partial<Facts>> {
  const computed = new Map(facts.computed);
  for (const need of needs)
    if (!computed.has(need.field)) computed.set(need.field, await compute(need));

  return { computed };
}

/** A graph, the index in it of the commit that `revision` names, and that of each ref or -1. */
async function placeInGraph({ source, session, refs, progress }: Request, revision: Bytes) {
  const [oid = null] = await source.resolveRevisions([revision]);
  const commit = commitOf(session.objects, oid);
  if (commit === null)
    throw new RefsError(
      'usage',
      `'${display(revision)}' names no commit`,
      'name a branch or a commit',
    );

  const graph = await session.loadGraph([commit, ...refs.map((ref) => ref.oid)], progress);
  const tips = refs.map((ref) => graph.indexOf(commitOf(session.objects, ref.oid)));

  return { graph, named: graph.indexOf(commit), tips };
}

export const loadAheadBehind: Loader<'ahead-behind'> = (request) =>
  computeEach(request.facts, request.needs, async ({ revision }) => {
    const { graph, named, tips } = await placeInGraph(request, revision);
    const counter = new AheadBehindCounter(graph, named);
    const pace = pacer(request.progress.signal);
    const values: Values = new Map();

    for (const _ of counter.prepareInSteps(tips)) await pace();

    for (const [position, tip] of tips.entries()) {
      if (tip < 0) continue;

      const { ahead, behind } = counter.of(tip);
      values.set(request.refs[position]!.name, `${ahead} ${behind}`);
    }

    return values;
  });

export const loadLikelyBases: Loader<'is-base'> = (request) =>
  computeEach(request.facts, request.needs, async ({ revision }) => {
    const { graph, named, tips } = await placeInGraph(request, revision);
    const base = request.refs[likelyBase(graph, named, tips)];

    return new Map(base && [[base.name, `(${revision})`]]);
  });

export const loadDescriptions: Loader<'describe'> = (request) =>
  computeEach(request.facts, request.needs, async ({ idOf, options }) => {
    const { refs, facts, progress } = request;
    const commits = refs.map((ref) => commitOf(facts.objects, idOf(ref, facts)));
    const distinct = [...new Set(commits)].filter((commit) => commit !== null);
    const names = await gitFor(request).describeCommits(distinct, options, progress.signal);
    const nameOf = new Map<ObjectId | null, Bytes>(
      distinct.map((oid, index) => [oid, names[index]!]),
    );

    return new Map(refs.map((ref, position) => [ref.name, nameOf.get(commits[position]!) ?? '']));
  });

export const loadDivergence: Loader = async ({ source, session, refs, facts, progress }) => {
  const pairs = refs.flatMap((ref) =>
    Object.values(facts.remoteBranches).flatMap((remoteBranches) => {
      const tracking = remoteBranches.get(ref.name)?.tracking;

      return tracking ? [{ oid: ref.oid, tracking }] : [];
    }),
  );
  const others = await source.readNamedRefs(pairs.map((pair) => pair.tracking));
  const graph = await session.loadGraph(
    [...pairs, ...others.values()].map(({ oid }) => oid),
    progress,
  );
  const indexOf = (oid: ObjectId | null = null) => graph.indexOf(commitOf(session.objects, oid));

  return {
    divergence(branch, tracking) {
      const tip = indexOf(branch.oid);
      const other = indexOf(others.get(tracking)?.oid);

      return tip < 0 || other < 0 ? undefined : divergence(graph, tip, other);
    },
  };
};
