// The part of an operation that concerns servers, and the remote-tracking refs that mirror them.
import { isUtf8 } from 'node:buffer';
import type { Change, Push, ServerUpdate } from '../model/change.ts';
import { displayName, shortId } from '../model/ref.ts';
import { sameValue } from '../model/ref-value.ts';
import type { Connection, ServerState } from '../repo/git/transport.ts';
import { requireGit, type Repository } from '../repo/repository.ts';
import { toBuffer, type Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { effectsOf, failed, type Job } from './job.ts';
import { askServer, isMade, sendPushes } from './push.ts';
import { moveRefs, readValues } from './transaction.ts';

export type { Connection };

const FEATURE = 'changing a server';

function objectionTo(update: ServerUpdate, remote: Bytes, server: ServerState): string | null {
  const { name, from, to } = update;
  const held = server.refs.get(name) ?? null;
  const where = `${displayName(name)} on ${display(remote)}`;

  if (!isUtf8(toBuffer(name))) return 'git push cannot be given a name that is not UTF-8';
  if (to === null && name === server.defaultBranch) {
    return `${where} is that server's default branch`;
  }
  if (held === from) return null;
  if (held === null) return `${where} is gone; fetch first`;

  return from === null
    ? `${where} already exists, at ${shortId(held)}`
    : `the lease failed: ${where} is now at ${shortId(held)}, not ${shortId(from)}; fetch first`;
}

/** The job with only the updates that the server still needs, or failed where it would refuse. */
function checked(job: Job, push: Push, server: ServerState, isUndo: boolean): Job {
  const remote = display(push.remote);
  const updates = push.updates.filter((update) => !isMade(update, server));
  const objection = updates.map((update) => objectionTo(update, push.remote, server)).find(Boolean);
  if (objection) return failed(job, objection);

  // Half a rename would publish again what someone has deleted.
  const isSourceGone = push.updates.length > 1 && updates.length === 1 && updates[0]!.to !== null;
  if (isSourceGone && !isUndo) return failed(job, `it is gone from ${remote}; fetch first`);

  const state = push.updates.every(({ to }) => to === null) ? 'gone from' : 'like that on';
  const remark = updates.length === 0 ? `it was already ${state} ${remote}` : job.remark;

  return { ...job, push: { ...push, updates }, remark };
}

/** Asks each server first, so that one stale lease cannot sink a whole atomic push. */
export async function checkServers(
  repository: Repository,
  jobs: readonly Job[],
  { isUndo, ...connection }: Connection & { isUndo: boolean },
): Promise<Job[]> {
  const servers = new Map<Bytes, ServerState | string>();

  for (const { push } of jobs) {
    if (!push?.updates.length || servers.has(push.remote)) continue;

    const git = requireGit(repository, FEATURE);
    servers.set(push.remote, await askServer(git, push.remote, connection));
  }

  return jobs.map((job) => {
    if (!job.push?.updates.length) return job;

    const server = servers.get(job.push.remote)!;

    return typeof server === 'string'
      ? failed(job, server)
      : checked(job, job.push, server, isUndo);
  });
}

/**
 * Git's push has moved some remote-tracking refs itself, so they are taken as they now are. One
 * that holds a value which is not on record has been fetched since, and is left alone.
 */
async function mirrorPushes(repository: Repository, pushes: readonly Push[], message: string) {
  const wanted = pushes.flatMap((push) => push.tracking ?? []);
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
  jobs: readonly Job[],
  { message, ...connection }: Connection & { message: string },
): Promise<readonly Job[]> {
  const { pushes } = effectsOf(jobs);
  if (pushes.length === 0) return jobs;

  const refusals = await sendPushes(requireGit(repository, FEATURE), pushes, connection);
  const sent = jobs.map((job) => {
    const refusal = job.push && refusals.get(job.push);

    return refusal
      ? failed(job, refusal.reason, { ...job.push!, updates: refusal.taken, tracking: null })
      : job;
  });

  await mirrorPushes(repository, effectsOf(sent).pushes, message);

  return sent;
}
