// The one place where refs on a server change.
import type { Push, ServerUpdate } from '../model/change.ts';
import { describeError, isAbort } from '../model/errors.ts';
import type { Git } from '../repo/git/git.ts';
import {
  listServer,
  pushUpdates,
  type Connection,
  type ServerState,
} from '../repo/git/transport.ts';
import { compareBytes, type Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';

/** Windows allows 32,767 characters on a command line, the least of any system. */
const ARGUMENT_BUDGET = process.platform === 'win32' ? 28_000 : 120_000;
const CHARACTERS_PER_UPDATE = 170;

export interface Refusal {
  readonly reason: string;
  /** The updates that were made all the same, or may have been. */
  readonly taken: readonly ServerUpdate[];
}

/** What a server holds, or why that cannot be known. */
export function askServer(
  git: Git,
  remote: Bytes,
  connection: Connection,
): Promise<ServerState | string> {
  connection.onStatus?.(`Asking ${display(remote)}`);

  return listServer(git, remote, 'push', connection).catch((error: unknown) => {
    if (isAbort(error)) throw error;

    return describeError(error);
  });
}

export function isMade({ name, to }: ServerUpdate, server: ServerState): boolean {
  return (server.refs.get(name) ?? null) === to;
}

function* inChunks(pushes: readonly Push[]): Generator<Push[]> {
  let chunk: Push[] = [];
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

/** Gives the reason for each push that the server did not confirm whole. */
async function pushChunk(
  git: Git,
  chunk: readonly Push[],
  connection: Connection,
): Promise<Map<Push, string>> {
  const { remote } = chunk[0]!;
  const results = new Map<ServerUpdate, string | null | undefined>();
  const isConfirmed = (update: ServerUpdate) => results.get(update) === null;
  const isDeletion = ({ to }: ServerUpdate) => to === null;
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
    const creations = updates.filter((update) => !isDeletion(update));
    await send(creations, false);

    const ready = chunk.filter((push) =>
      push.updates.every((update) => isDeletion(update) || isConfirmed(update)),
    );
    await send(ready.flatMap((push) => push.updates).filter(isDeletion), false);
  }

  return new Map(
    chunk.flatMap((push) => {
      const refused = push.updates.find((update) => !isConfirmed(update));
      const cause = refused && [results.get(refused), message].filter(Boolean).join(': ');

      return refused ? [[push, `${display(remote)} refused: ${cause}`]] : [];
    }),
  );
}

/** A connection can break after the server has acted, so only its refs tell what it took. */
function refusalOf({ updates }: Push, reason: string, server: ServerState | string): Refusal {
  const isUnknown = typeof server === 'string';
  const taken = updates.filter((update) => isUnknown || isMade(update, server));
  const warning = `; it ${isUnknown ? 'may have' : 'has'} changed all the same, and undo puts that back`;

  return { taken, reason: taken.length > 0 ? reason + warning : reason };
}

/** One push for each remote, or several where the command line would be too long. */
export async function sendPushes(
  git: Git,
  pushes: readonly Push[],
  connection: Connection,
): Promise<Map<Push, Refusal>> {
  const refusals = new Map<Push, Refusal>();
  const byRemote = pushes
    .filter(({ updates }) => updates.length > 0)
    .sort((left, right) => compareBytes(left.remote, right.remote));

  for (const chunk of inChunks(byRemote)) {
    const { remote } = chunk[0]!;
    connection.onStatus?.(`Pushing to ${display(remote)}`);

    const reasons = await pushChunk(git, chunk, connection);
    if (reasons.size === 0) continue;

    const server = await askServer(git, remote, connection);
    for (const [push, reason] of reasons) refusals.set(push, refusalOf(push, reason, server));
  }

  return refusals;
}
