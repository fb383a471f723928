import { ancestorsOf, type CommitSet } from '../engine/graph/reachability.ts';
import type { ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import type { Change, Push, RefState } from '../model/change.ts';
import { displayName, kindOf, shortId, type Ref, type RefName } from '../model/ref.ts';
import { valueOf } from '../model/ref-value.ts';
import { lookUp } from '../model/snapshot.ts';
import { serverRefFinder } from '../model/upstream.ts';
import { hasLanded } from '../model/verdict.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { whyUndeletable } from './blocks.ts';
import { LossJudge } from './loss.ts';
import { atRisk, blockedRow, NO_STEPS, safe, type Judgement, type PlanRow } from './plan.ts';
import { remoteRefFinder, type RemoteRef } from './remote-ref.ts';
import { unusedBranchFinder } from './unused-branch.ts';

export const VANISHED = 'it no longer exists';

export function removalOf(ref: Ref): Change<RefState> {
  return { from: { name: ref.name, value: valueOf(ref) }, to: null };
}

function pushOf({ remote, name, oid, tracking }: RemoteRef): Push<RefState> {
  return {
    remote,
    updates: [{ name, from: oid, to: null }],
    tracking: tracking && removalOf(tracking),
  };
}

/** Judges the loss of a ref, and of its twin on a server. */
type Judge = (ref: Ref, twin: RemoteRef | null) => Judgement;

/** Makes the judge for a plan in which all the refs named in `doomed` go. */
export type Judging = (doomed: ReadonlySet<RefName>) => Judge;

/** For when every ref goes whatever it holds, and nobody is asked. */
export const unjudged: Judging = () => () => atRisk('goes whatever it holds');

/** Makes a test for refs that have landed in the base, but not yet in its upstream. */
function unpushedLandingFinder(repo: ReadonlyRepoView): (ref: Ref) => boolean {
  const { snapshot, graph } = repo;
  const upstream = graph.indexOf(snapshot.base.tips[1] ?? null);
  let known: CommitSet | undefined;

  return (ref) => {
    const verdict = repo.verdictOf(ref);
    if (upstream < 0 || !hasLanded(verdict)) return false;

    const pushed = (known ??= ancestorsOf(graph, [upstream]));

    return ![ref.oid, verdict!.landedAs].some((oid) => pushed[graph.indexOf(oid)]);
  };
}

/** Needs the history of every ref, and the verdicts and reflogs of those that go. */
export function byLoss(repo: ReadonlyRepoView, reflogs: ReadonlyMap<RefName, Bytes>): Judging {
  return (doomed) => {
    const losses = new LossJudge(repo, doomed);
    const unusedSince = unusedBranchFinder(repo, reflogs);
    const hasLandedOnlyHere = unpushedLandingFinder(repo);

    return (ref, twin) => {
      const own = losses.judge(ref);
      const theirs = twin?.tracking && twin.oid !== ref.oid ? losses.judge(twin.tracking) : own;

      if (own.group !== 'safe') return own;
      if (theirs.group !== 'safe') return atRisk(`on ${display(twin!.remote)}, ${theirs.reason}`);

      // The server's branch may be someone else's work that only shares the name.
      if (theirs !== own && !hasLanded(repo.verdictOf(twin!.tracking!))) {
        return atRisk(
          `on ${display(twin!.remote)} it is at ${shortId(twin!.oid)}, which has not landed`,
        );
      }

      if (unusedSince(ref) !== null) return safe('it has no commits of its own');

      return twin && hasLandedOnlyHere(ref) ? safe(`${own.reason}, which is not pushed yet`) : own;
    };
  };
}

export function planDelete(
  { names, push }: { names: readonly RefName[]; push: boolean },
  repo: ReadonlyRepoView,
  judging: Judging,
): PlanRow[] {
  const { snapshot, protection } = repo;
  const findTwin = remoteRefFinder(repo);
  const serverRefsOf = serverRefFinder(snapshot.config);
  const aliases = snapshot.refs.filter((ref) => ref.target !== undefined);

  const doomed = new Set<RefName>();
  const onServers = new Set<string>();
  const candidates = names.map((name) => {
    const ref = lookUp(snapshot, name);
    const block = ref ? whyUndeletable(name, snapshot, protection) : VANISHED;
    const twin = ref && !block && push ? findTwin(ref) : null;

    if (!block) doomed.add(name);
    if (typeof twin === 'object' && twin?.tracking) doomed.add(twin.tracking.name);

    return { name, ref, block, twin };
  });
  const judge = judging(doomed);

  function notesFor(ref: Ref): string[] {
    const [source] = push || kindOf(ref.name) !== 'remote' ? [] : serverRefsOf(ref.name);
    const dangling = aliases.filter(
      (alias) => alias.target === ref.name && !doomed.has(alias.name),
    );

    return [
      ...(source ? [`the next fetch brings it back while ${display(source.remote)} has it`] : []),
      ...dangling.map((alias) => `the alias ${displayName(alias.name)} will lead nowhere`),
    ];
  }

  return candidates.flatMap(({ name, ref, block, twin }): PlanRow | [] => {
    if (!ref || block) return blockedRow({ name, oid: ref?.oid ?? null }, block ?? VANISHED);

    const row = {
      name,
      oid: ref.oid,
      ...NO_STEPS,
      changes: [removalOf(ref)],
      notes: notesFor(ref),
    };
    if (twin === null) return { ...row, ...judge(ref, null) };
    if (typeof twin === 'string')
      return { ...row, ...judge(ref, null), notes: [...row.notes, twin] };

    // A branch and its remote-tracking ref may both be named; the first one's row takes the server's.
    const key = `${twin.remote}\0${twin.name}`;
    const isTaken = onServers.has(key);
    const isOnlyMirror = twin.tracking?.name === name;
    onServers.add(key);

    if (isTaken && isOnlyMirror) return [];

    return {
      ...row,
      ...judge(ref, twin),
      changes: isOnlyMirror ? [] : row.changes,
      push: isTaken ? null : pushOf(twin),
    };
  });
}
