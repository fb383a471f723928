import { branchNameOf } from '../engine/name-glob.ts';
import type { RepoView } from '../load/repo-view.ts';
import { localChanges } from '../model/change.ts';
import type { JournalEntry } from '../model/journal-entry.ts';
import type { JournalledTip } from '../model/lost-work.ts';
import { kindOf, shortName, type ObjectId, type RefName } from '../model/ref.ts';
import { oidOf } from '../model/ref-value.ts';
import { remotesOf } from '../model/upstream.ts';
import { readable } from '../plan/operations.ts';
import { readHistory } from './operation-log.ts';

/** The values that an operation took from refs, here or on a server, and from worktrees. */
function valuesLeftBy(entry: JournalEntry): { name: RefName | null; oid: ObjectId | null }[] {
  // What a fast-forward leaves is under the new tip.
  if (entry.action === 'update') return [];

  const here = localChanges(entry).flatMap(({ from, to }) =>
    from && oidOf(from.value) !== oidOf(to?.value)
      ? { name: from.name, oid: oidOf(from.value) }
      : [],
  );
  const onServers = entry.pushes.flatMap(({ updates }) =>
    updates.map(({ name, from }) => ({ name, oid: from })),
  );
  const heads = (entry.worktrees ?? [])
    .filter(({ kind }) => kind === 'remove')
    .map(({ branch, oid }) => ({ name: branch, oid }));

  return [...here, ...onServers, ...heads];
}

/** Newest first. Many of them are still reachable, or are so again. */
export function readJournalledTips({ session, snapshot }: RepoView): JournalledTip[] {
  const remotes = remotesOf(snapshot.config);

  return readable(readHistory(session)).flatMap((entry) =>
    valuesLeftBy(entry).flatMap(({ name, oid }) => {
      if (oid === null) return [];

      return {
        id: entry.id,
        time: entry.time,
        oid,
        name: name && (branchNameOf(name, remotes) ?? shortName(name)),
        isTag: name !== null && kindOf(name) === 'tag',
      };
    }),
  );
}
