import { localChanges, type Action, type Effects } from '../model/change.ts';
import type { DamagedEntry, JournalEntry } from '../model/journal-entry.ts';
import { display } from '../model/printable.ts';
import { displayName, kindOf, type RefKind, type RefName } from '../model/ref.ts';
import { plural } from '../model/words.ts';

export type EntryStatus = 'done' | 'interrupted' | 'undone' | 'partly-undone';

export type HistoryItem = (JournalEntry & { readonly status: EntryStatus }) | DamagedEntry;

export const VERBS: Record<Action, readonly [present: string, past: string]> = {
  delete: ['delete', 'deleted'],
  rename: ['rename', 'renamed'],
  archive: ['archive', 'archived'],
  restore: ['restore', 'restored'],
  prune: ['prune', 'pruned'],
  track: ['create', 'created'],
  undo: ['put back', 'put back'],
};

export const NOUNS: Record<RefKind, readonly [one: string, many?: string]> = {
  branch: ['branch', 'branches'],
  archived: ['archived branch', 'archived branches'],
  remote: ['remote-tracking ref'],
  tag: ['tag'],
  root: ['ref'],
  other: ['ref'],
};

/** "3 branches", or "3 refs" for a mixture. */
export function countRefs(names: readonly RefName[]): string {
  const [kind = 'other', another] = new Set(names.map(kindOf));

  return plural(names.length, ...NOUNS[another ? 'other' : kind]);
}

/** What an operation was about: "inactive-x", "a → b", "3 branches, also on origin". */
export function describeEffects(effects: Effects, action: Action): string {
  const changes = effects.changes.length > 0 ? effects.changes : localChanges(effects);
  const names = changes.map(({ from, to }) => (from ?? to)!.name);
  const pushed = effects.pushes.filter(({ updates }) => updates.length > 0);
  const remotes = [...new Set(pushed.map(({ remote }) => display(remote)))].join(' and ');
  const [only] = changes;

  if (!only) return `${plural(pushed.length, 'ref')}${remotes && ` on ${remotes}`}`;

  const arrow = action === 'rename' && only.to ? ` → ${displayName(only.to.name)}` : '';
  const subject = names.length === 1 ? displayName(names[0]!) + arrow : countRefs(names);

  return remotes ? `${subject}, also on ${remotes}` : subject;
}

/** "delete 3 branches", "undo 4 (3 branches)". */
export function describeEntry(entry: JournalEntry): string {
  const subject = describeEffects(entry, entry.action);

  return entry.action === 'undo'
    ? `undo ${entry.undoes} (${subject})`
    : `${VERBS[entry.action][0]} ${subject}`;
}

export function describeItem(item: JournalEntry | DamagedEntry): string {
  return 'problem' in item ? `cannot be used: ${item.problem}` : describeEntry(item);
}

/** Gives each entry its status. Both lists are newest first. */
export function withStatus(entries: readonly (JournalEntry | DamagedEntry)[]): HistoryItem[] {
  const undone = new Map<number, number>();
  const sizeOf = ({ changes, pushes }: Effects) => changes.length + pushes.length;

  return entries.map((entry) => {
    if ('problem' in entry) return entry;

    const amount = undone.get(entry.id);
    if (amount !== undefined) {
      return {
        ...entry,
        status: amount < sizeOf(entry) && !entry.isInterrupted ? 'partly-undone' : 'undone',
      };
    }

    if (entry.undoes !== null && !entry.isInterrupted) {
      undone.set(entry.undoes, (undone.get(entry.undoes) ?? 0) + sizeOf(entry));
    }

    return { ...entry, status: entry.isInterrupted ? 'interrupted' : 'done' };
  });
}

/**
 * The entry that a plain `undo` takes: the newest that still stands. Undos are passed over, so that
 * repeating it walks back; so is a branch made by switching to it, which is then checked out.
 */
export function nextToUndo(history: readonly HistoryItem[]): JournalEntry | undefined {
  for (const [index, item] of history.entries()) {
    if ('problem' in item || item.status === 'undone' || item.status === 'partly-undone') continue;
    if (item.action !== 'undo' && (item.action !== 'track' || item.isInterrupted)) return item;

    const resumed =
      index === 0 && item.isInterrupted && history.find(({ id }) => id === item.undoes);
    if (resumed && !('problem' in resumed)) return resumed;
  }

  return undefined;
}
