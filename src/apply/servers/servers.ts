// Changes servers, and the remote-tracking refs that follow them.
import type { Change, Push } from '../../model/change.ts';
import { sameValue } from '../../model/ref-value.ts';
import type { Connection, Repository, Server } from '../../repo/repository.ts';
import { effectsOf, failed, pushesFor, type Job } from '../job.ts';
import { moveRefs, readValues } from '../transaction.ts';
import { sendPushes } from './push.ts';

export type { Connection };

/** A tracking ref that holds a value which is not on record has been fetched since, and stays. */
async function updateTrackingRefs(
  repository: Repository,
  pushes: readonly Push[],
  message: string,
) {
  const wanted = pushes.flatMap((push) => push.tracking ?? []);
  if (wanted.length === 0) return;

  const values = await readValues(repository, wanted);
  const isFree = (state: Change['to']) => state && !values.has(state.name);
  const isInPlace = (state: Change['to']) =>
    state && sameValue(values.get(state.name) ?? null, state.value);

  const changes = wanted.flatMap(({ from, to }): Change[] => [
    ...(isInPlace(from) ? [{ from, to: null }] : []),
    ...(isFree(to) ? [{ from: null, to }] : []),
    ...(isInPlace(to) ? [{ from: to, to }] : []),
  ]);

  await moveRefs(repository, { changes, heads: [], orphans: [] }, { message });
}

/** Pushes, and gives the jobs again: the same ones where all went well. */
export async function changeServers(
  repository: Repository,
  servers: readonly Server[],
  prepared: readonly Job[],
  { message, ...connection }: Connection & { message: string },
): Promise<readonly Job[]> {
  const taken = new Map<Push, Push['updates']>();
  const failures = new Map<Job, string>();

  for (const server of servers) {
    // A ref that one server has refused is not sent to the next.
    const going = prepared.filter((job) => !failures.has(job));
    const pushes = pushesFor(server, going);
    const refusals = await sendPushes(server, pushes, connection);

    for (const push of pushes) taken.set(push, refusals.get(push)?.taken ?? push.updates);
    for (const job of going) {
      const refusal = job.pushes.map((push) => refusals.get(push)).find(Boolean);
      if (refusal) failures.set(job, refusal.reason);
    }
  }

  const jobs = prepared.map((job) => {
    const failure = failures.get(job);
    if (failure === undefined) return job;

    const made = job.pushes.map((push) => ({
      ...push,
      updates: taken.get(push) ?? [],
      tracking: null,
    }));

    return failed(job, failure, made);
  });

  await updateTrackingRefs(repository, effectsOf(jobs).pushes, message);

  return jobs;
}
