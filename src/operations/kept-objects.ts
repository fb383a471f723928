import { localChanges, statesOf, type Effects, type WholeRef } from '../model/change.ts';
import { describeError } from '../model/errors.ts';
import { shortId, type ObjectId } from '../model/ref.ts';
import { oidOf } from '../model/ref-value.ts';
import { idsInReflog } from '../model/reflog.ts';
import type { Repository } from '../repo/repository.ts';
import type { Job } from './complete-rows.ts';
import type { Survey } from './survey.ts';

function idsOf(state: WholeRef): ObjectId[] {
  const oid = oidOf(state.value);

  return [...(oid ? [oid] : []), ...idsInReflog(state.reflog)];
}

/** Packs all that the effects name and no protected ref reaches, so that undo outlives a prune. */
export function keepObjects(
  { snapshot, protection, session }: Survey,
  effects: Effects,
  file: string,
): Promise<void> {
  const changes = localChanges(effects);
  const states = [...statesOf(changes, 'from'), ...statesOf(changes, 'to')];
  const onServers = effects.pushes.flatMap(({ updates }) =>
    updates.flatMap(({ from, to }) => [from ?? [], to ?? []].flat()),
  );
  const touched = new Set(states.map(({ name }) => name));
  const lasting = snapshot.refs.flatMap(({ name, oid, target }) =>
    oid && target === undefined && !touched.has(name) && protection(name) ? oid : [],
  );

  return session.repository.packObjects(
    [...new Set([...states.flatMap(idsOf), ...onServers])],
    [...new Set(lasting)],
    file,
  );
}

/** The objects that must be whole before a job can be done. */
function tipsOf({ changes, push }: Job): ObjectId[] {
  return [
    ...statesOf(changes, 'to').flatMap(({ value }) => oidOf(value) ?? []),
    ...(push?.updates.flatMap(({ to }) => to ?? []) ?? []),
  ];
}

/** Brings kept objects back where any are missing, and gives the jobs that still lack some. */
export async function restoreObjects(
  repository: Repository,
  jobs: readonly Job[],
  packs: readonly string[],
): Promise<Map<Job, string>> {
  const logged = jobs.flatMap(({ changes, push }) =>
    statesOf([...changes, ...(push?.tracking ? [push.tracking] : [])], 'to').flatMap(idsOf),
  );
  const tips = [...new Set(jobs.flatMap(tipsOf))];
  let damage = '';

  if ((await repository.findIncomplete([...new Set([...tips, ...logged])])).length === 0)
    return new Map();

  for (const pack of packs) {
    await repository.importPack(pack).catch((error: unknown) => {
      damage = `, and the journal's copy cannot be read (${describeError(error)})`;
    });
  }

  const incomplete = new Set(await repository.findIncomplete(tips));

  return new Map(
    jobs.flatMap((job) => {
      const tip = tipsOf(job).find((oid) => incomplete.has(oid));

      return tip ? [[job, `objects of ${shortId(tip)} are missing${damage}`]] : [];
    }),
  );
}
