// The one place where refs on a server change.
import { compareBytes, toBytes, toText, type Bytes } from '../model/bytes.ts';
import type { Push, ServerUpdate } from '../model/change.ts';
import { describeError, isAbort } from '../model/errors.ts';
import { display } from '../model/printable.ts';
import { displayName, shortId } from '../model/ref.ts';
import type { Git } from '../repo/git/git.ts';
import {
  listServer,
  pushUpdates,
  type Connection,
  type ServerState,
} from '../repo/git/transport.ts';

export type { Connection };

/** Windows allows 32,767 characters on a command line, the least of any system. */
const ARGUMENT_BUDGET = process.platform === 'win32' ? 28_000 : 120_000;
const CHARACTERS_PER_UPDATE = 170;

type AnyPush = Push<unknown>;

function objectionTo(
  { name, from, to }: ServerUpdate,
  remote: Bytes,
  server: ServerState,
): string | null {
  const held = server.refs.get(name) ?? null;
  const where = `${displayName(name)} on ${display(remote)}`;

  if (held === to) return null;
  if (toBytes(Buffer.from(toText(name)).toString()) !== name)
    return 'git push cannot be given a name that is not UTF-8';
  if (to === null && name === server.defaultBranch)
    return `${where} is that server's default branch`;
  if (held === from) return null;
  if (held === null) return `${where} is gone; fetch first`;

  return from === null
    ? `${where} already exists, at ${shortId(held)}`
    : `the lease failed: ${where} is now at ${shortId(held)}, not ${shortId(from)}; fetch first`;
}

/**
 * Asks each server what it holds before anything changes, so that one stale lease cannot sink a
 * whole atomic push. Gives, for each push, the updates still to be made or why it cannot be.
 */
export async function checkPushes<P extends AnyPush>(
  git: Git,
  pushes: readonly P[],
  { isUndo, ...connection }: Connection & { isUndo: boolean },
): Promise<Map<P, readonly ServerUpdate[] | string>> {
  const answers = new Map<P, readonly ServerUpdate[] | string>();
  const servers = new Map<Bytes, ServerState | string>();

  for (const remote of new Set(pushes.map((push) => push.remote))) {
    connection.onStatus?.(`Asking ${display(remote)}`);
    const server = await listServer(git, remote, 'push', connection).catch((error: unknown) => {
      if (isAbort(error)) throw error;

      return describeError(error);
    });
    servers.set(remote, server);
  }

  for (const push of pushes) {
    const server = servers.get(push.remote)!;
    if (typeof server === 'string') {
      answers.set(push, server);
      continue;
    }

    const objection = push.updates
      .map((update) => objectionTo(update, push.remote, server))
      .find(Boolean);
    const remaining = push.updates.filter(({ name, to }) => (server.refs.get(name) ?? null) !== to);

    // Half a rename would publish again what someone has deleted.
    const isSourceGone =
      !isUndo && push.updates.length > 1 && remaining.length === 1 && remaining[0]!.to !== null;
    answers.set(
      push,
      objection ??
        (isSourceGone ? `it is gone from ${display(push.remote)}; fetch first` : remaining),
    );
  }

  return answers;
}

function* inChunks<P extends AnyPush>(pushes: readonly P[]): Generator<P[]> {
  let chunk: P[] = [];
  let size = 0;

  for (const push of pushes) {
    const cost = push.updates.reduce(
      (sum, { name }) => sum + 2 * name.length + CHARACTERS_PER_UPDATE,
      0,
    );

    if (chunk.length > 0 && (size + cost > ARGUMENT_BUDGET || chunk[0]!.remote !== push.remote)) {
      yield chunk;
      [chunk, size] = [[], 0];
    }
    chunk.push(push);
    size += cost;
  }

  if (chunk.length > 0) yield chunk;
}

export interface PushOutcome {
  /** The updates that were made, even if others of the same push failed. */
  readonly made: readonly ServerUpdate[];
  readonly failure: string | null;
}

async function pushChunk<P extends AnyPush>(
  git: Git,
  chunk: readonly P[],
  connection: Connection,
): Promise<Map<P, PushOutcome>> {
  const { remote } = chunk[0]!;
  const results = new Map<ServerUpdate, string | null | undefined>();
  let message = '';

  async function send(updates: readonly ServerUpdate[], isAtomic: boolean): Promise<boolean> {
    if (updates.length === 0) return true;

    const report = await pushUpdates(git, remote, updates, { ...connection, isAtomic });
    for (const update of updates) results.set(update, report.results.get(update.name));
    message = report.message || message;

    return report.results.size > 0;
  }

  const updates = chunk.flatMap((push) => push.updates);

  // A server that cannot be atomic answers for no ref. Then new names go first, and an old name
  // goes only once its new one is there.
  if (!(await send(updates, true))) {
    results.clear();
    await send(
      updates.filter(({ to }) => to !== null),
      false,
    );

    const ready = chunk.filter((push) =>
      push.updates.every((update) => update.to === null || results.get(update) === null),
    );
    await send(
      ready.flatMap((push) => push.updates).filter(({ to }) => to === null),
      false,
    );
  }

  return new Map(
    chunk.map((push) => {
      const failed = push.updates.find((update) => results.get(update) !== null);
      const cause = failed && [results.get(failed), message].filter(Boolean).join(': ');
      const made = push.updates.filter((update) => results.get(update) === null);

      return [push, { made, failure: failed ? `${display(remote)} refused: ${cause}` : null }];
    }),
  );
}

/** One push for each remote, or several where the command line would be too long. */
export async function sendPushes<P extends AnyPush>(
  git: Git,
  pushes: readonly P[],
  connection: Connection,
): Promise<Map<P, PushOutcome>> {
  const outcomes = new Map<P, PushOutcome>(
    pushes.map((push) => [push, { made: [], failure: null }]),
  );
  const byRemote = pushes
    .filter(({ updates }) => updates.length > 0)
    .sort((left, right) => compareBytes(left.remote, right.remote));

  for (const chunk of inChunks(byRemote)) {
    connection.onStatus?.(`Pushing to ${display(chunk[0]!.remote)}`);
    for (const [push, outcome] of await pushChunk(git, chunk, connection))
      outcomes.set(push, outcome);
  }

  return outcomes;
}
