import { localChanges, statesOf, type Action, type Effects } from '../model/change.ts';
import type { DamagedEntry, JournalEntry } from '../model/journal-entry.ts';
import { displayName, kindOf, type RefKind, type RefName } from '../model/ref.ts';
import { display } from '../text/printable.ts';
import { plural } from '../text/words.ts';

export type EntryStatus = 'done' | 'interrupted' | 'undone' | 'partly-undone';

export type ReadableItem = JournalEntry & { readonly status: EntryStatus };

export type HistoryItem = ReadableItem | DamagedEntry;

export const VERBS: Record<Action, readonly [present: string, past: string]> = {
  delete: ['delete', 'deleted'],
  rename: ['rename', 'renamed'],
  archive: ['archive', 'archived'],
  restore: ['restore', 'restored'],
  prune: ['prune', 'pruned'],
  fetch: ['update', 'updated'],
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
  const all = effects.changes.length > 0 ? effects.changes : localChanges(effects);
  const arriving = new Set(statesOf(all, 'to').map(({ name }) => name));

  // A ref that is made anew over itself counts once.
  const changes = all.filter(({ from, to }) => to || !arriving.has(from!.name));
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

/** Gives each entry its status, by the newest undo of it that stands. Both lists are newest first. */
export function withStatus(entries: readonly (JournalEntry | DamagedEntry)[]): HistoryItem[] {
  const undone = new Map<number | null, EntryStatus>();

  return entries.map((entry) => {
    if ('problem' in entry) return entry;

    const status = undone.get(entry.id) ?? (entry.isInterrupted ? 'interrupted' : 'done');
    if (status === 'done' && !undone.has(entry.undoes)) {
      undone.set(entry.undoes, entry.partial ? 'partly-undone' : 'undone');
    }

    return { ...entry, status };
  });
}

export function readable(history: readonly HistoryItem[]): ReadableItem[] {
  return history.flatMap((item) => ('problem' in item ? [] : item));
}

/** The interrupted entries that nothing has put right. An undo is put right by running it again. */
export function unfinished(history: readonly HistoryItem[]): ReadableItem[] {
  const items = readable(history);
  const isResumed = ({ id, undoes }: JournalEntry) =>
    undoes !== null && items.some((later) => later.id > id && later.undoes === undoes);

  return items.filter((item) => item.status === 'interrupted' && !isResumed(item));
}

/**
 * The ids that a plain `undo` takes, one after another: the entries that stand, newest first. An
 * undo is passed over, so that repeating it walks back, unless it was cut short and must be
 * finished. So is a branch made by switching to it, which is then checked out.
 */
export function undoOrder(history: readonly HistoryItem[]): number[] {
  const items = readable(history);
  const cutShort = new Set(unfinished(history));

  const ids = items.flatMap((item) => {
    if (cutShort.has(item)) return items.find(({ id }) => id === item.undoes)?.id ?? item.id;

    return item.status === 'done' && !['undo', 'track'].includes(item.action) ? item.id : [];
  });

  return [...new Set(ids)];
}
