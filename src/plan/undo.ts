import type { Knowledge } from '../engine/query/knowledge.ts';
import {
  statesOf,
  type Belongings,
  type Change,
  type Effects,
  type Push,
  type RefState,
  type WholeRef,
} from '../model/change.ts';
import { display } from '../model/printable.ts';
import { displayName, type RefName } from '../model/ref.ts';
import { describeValue, oidOf, sameValue, valueOf } from '../model/ref-value.ts';
import { lookUp } from '../model/snapshot.ts';
import { remotesOf } from '../model/upstream.ts';
import { branchOf } from '../model/worktree.ts';
import { whyFixed, whyUndeletable } from './blocks.ts';
import { resolveCollisions } from './collisions.ts';
import { headsFollowing } from './move.ts';
import { blockedRow, NO_STEPS, safe, type PlannedRef, type PlanRow } from './plan.ts';

export interface UndoRequest {
  /** What has to happen: the reverse of an entry, or the rest of an undo that was cut short. */
  readonly goal: Effects;
  /** Any part of the goal may have been reached already. */
  readonly isPartway: boolean;
  /** It was undone before, so what is back in place needs no mention. */
  readonly isRetry: boolean;
  /** The present reflog and config of the refs that the goal takes away. */
  readonly belongings: ReadonlyMap<RefName, Belongings>;
}

function lineCount(text: string): number {
  return text.split('\n').length;
}

/** What a renamed branch has gained since goes back with it; otherwise the record is exact. */
function withGains(to: WholeRef, recorded: WholeRef, present: Belongings | undefined): PlannedRef {
  const text = ({ config }: Belongings) => config.map(({ body }) => body).join('');
  if (!present) return to;

  return {
    ...to,
    reflog:
      lineCount(present.reflog) > lineCount(recorded.reflog) + (recorded.reflog ? 0 : 1)
        ? present.reflog
        : to.reflog,
    config: text(present) === text(recorded) ? to.config : present.config,
  };
}

function rowOf({ from, to }: Change): Pick<PlanRow, 'name' | 'oid' | 'newName'> {
  const state = (from ?? to)!;

  return {
    name: state.name,
    oid: oidOf((to ?? state).value),
    newName: from && to ? to.name : undefined,
  };
}

function reasonFor({ from, to }: Change): string {
  if (!to) return `removed again, from ${describeValue(from!.value)}`;
  if (from) return 'gets its old name back';

  const belongings = [to.reflog && 'reflog', to.config.length > 0 && 'config'].filter(Boolean);

  return `back at ${describeValue(to.value)}${belongings.length > 0 ? `, with its ${belongings.join(' and ')}` : ''}`;
}

function localRows(
  { goal, isPartway, isRetry, belongings }: UndoRequest,
  knowledge: Knowledge,
): PlanRow[] {
  const { snapshot, protection } = knowledge;
  const sources = new Set(statesOf(goal.changes, 'from').map(({ name }) => name));
  const targets = new Map(statesOf(goal.changes, 'to').map((state) => [state.name, state.value]));

  function present(name: RefName): RefState | null {
    const ref = lookUp(snapshot, name);

    return ref ? { name, value: valueOf(ref) } : null;
  }

  const isAtGoal = (name: RefName) =>
    sameValue(present(name)?.value ?? null, targets.get(name) ?? null);

  function objectionTo({ from, to }: Change): string | null {
    if (!from) return null;

    const now = present(from.name);
    if (!now) return isPartway ? null : `${displayName(from.name)} no longer exists`;
    if (!sameValue(now.value, from.value) && !(isPartway && isAtGoal(from.name))) {
      return `${displayName(from.name)} has moved since, to ${describeValue(now.value)}`;
    }

    return to ? whyFixed(from.name, snapshot) : whyUndeletable(from.name, snapshot, protection);
  }

  function headsFor({ from, to }: Change) {
    if (!from || !to) return [];
    if (!isPartway) return headsFollowing({ from: from.name, to: to.name }, snapshot);

    // Partway through a chain of renames, only the record knows which branch a HEAD meant.
    return goal.heads.filter(
      (move) =>
        move.from === from.name &&
        snapshot.worktrees.some(
          (worktree) => worktree.id === move.worktree && branchOf(worktree) === move.from,
        ),
    );
  }

  return goal.changes.flatMap((change): PlanRow | [] => {
    const { from, to } = change;
    if (isRetry && !isPartway && [from, to].every((state) => !state || isAtGoal(state.name)))
      return [];

    const objection = objectionTo(change);
    if (objection) return blockedRow(rowOf(change), withOldValue(objection, change));

    const leaving = from && present(from.name);
    const arriving = to && from && !isPartway ? withGains(to, from, belongings.get(from.name)) : to;
    const changes: Change<PlannedRef>[] =
      leaving || arriving ? [{ from: leaving, to: arriving }] : [];

    // The ref is in place, but its reflog and config may not be: it is made anew over itself.
    if (isPartway && to && !sources.has(to.name) && isAtGoal(to.name)) {
      changes.push({ from: present(to.name), to: null });
    }

    return {
      ...rowOf(change),
      ...safe(reasonFor(change)),
      ...NO_STEPS,
      notes: [],
      changes,
      heads: headsFor(change),
    };
  });
}

function withOldValue(objection: string, { to }: Change<RefState>): string {
  return to
    ? `${objection}; the old ${displayName(to.name)} was ${describeValue(to.value)}`
    : objection;
}

function serverRow(push: Push, { snapshot }: Knowledge): PlanRow {
  const update = push.updates.find(({ to }) => to !== null) ?? push.updates[0];
  const row = push.tracking
    ? rowOf(push.tracking)
    : { name: update?.name ?? '', oid: update?.to ?? null };

  if (!remotesOf(snapshot.config).includes(push.remote)) {
    return blockedRow(row, `the remote ${display(push.remote)} no longer exists`);
  }

  return {
    ...row,
    ...safe(`pushed back, unless ${display(push.remote)} has changed since`),
    ...NO_STEPS,
    notes: [],
    push,
  };
}

/** Touches only what the goal names, and never a ref that has changed since. */
export function planUndo(request: UndoRequest, knowledge: Knowledge): PlanRow[] {
  const local = resolveCollisions(
    localRows(request, knowledge),
    knowledge.snapshot,
    (row, obstacle) => withOldValue(obstacle, row.changes[0]!),
  );

  return [...local, ...request.goal.pushes.map((push) => serverRow(push, knowledge))];
}
