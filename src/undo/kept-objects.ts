import type { RepoView } from '../load/repo-view.ts';
import { localChanges, onlySets, statesOf, type Effects, type RefBackup } from '../model/change.ts';
import type { ObjectId } from '../model/ref.ts';
import { oidOf } from '../model/ref-value.ts';
import { idsInReflog } from '../model/reflog.ts';

function idsOf(state: RefBackup): ObjectId[] {
  const oid = oidOf(state.value);

  return [...(oid ? [oid] : []), ...idsInReflog(state.reflog)];
}

/** Packs all that the effects name and no protected ref reaches, so that undo outlives a prune. */
export function keepObjects(
  { snapshot, lastingProtection, session }: RepoView,
  effects: Effects,
  inWorktrees: readonly ObjectId[],
  file: string,
): Promise<void> {
  const changes = localChanges(effects).filter((change) => !onlySets(change));
  const states = [...statesOf(changes, 'from'), ...statesOf(changes, 'to')];
  const onServers = effects.pushes.flatMap(({ updates }) =>
    updates.flatMap(({ from, to }) => [from ?? [], to ?? []].flat()),
  );
  const touched = new Set(states.map(({ name }) => name));
  const lasting = snapshot.refs.flatMap(({ name, oid, target }) =>
    oid && target === undefined && !touched.has(name) && lastingProtection(name) ? oid : [],
  );

  return session.repository.packObjects(
    [...new Set([...states.flatMap(idsOf), ...onServers, ...inWorktrees])],
    [...new Set(lasting)],
    file,
  );
}
