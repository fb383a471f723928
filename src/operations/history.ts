import { Journal } from '../journal/journal.ts';
import { withJournalLock } from '../journal/lock.ts';
import { reversed, statesOf } from '../model/change.ts';
import { RefsError } from '../model/errors.ts';
import type { DamagedEntry, JournalEntry } from '../model/journal-entry.ts';
import { DAY } from '../model/time.ts';
import { describeEntry, nextToUndo, withStatus, type HistoryItem } from '../plan/history.ts';
import type { UndoRequest } from '../plan/undo.ts';
import { readBelongings } from './belongings.ts';
import type { Session } from './session.ts';

export function journalOf(session: Session): Journal {
  return new Journal(session.repository.location);
}

/** Newest first. */
export function readHistory(session: Session): HistoryItem[] {
  const journal = journalOf(session);

  return withStatus(journal.ids().map((id) => journal.read(id)));
}

function describeDamage({ id, problem }: DamagedEntry): string {
  return `journal entry ${id} cannot be used: ${problem}`;
}

/** A line about the last operation, if it never ended. */
export function findInterruption(session: Session, cure: string): string | undefined {
  const entry = journalOf(session).readInterrupted();
  if (!entry) return undefined;

  return 'problem' in entry
    ? describeDamage(entry)
    : `'${describeEntry(entry)}' was interrupted; ${cure}`;
}

/** What a plain `undo` takes, and a warning for each unreadable entry that it passes over. */
export function chooseUndo(session: Session): { id: number | undefined; warnings: string[] } {
  const history = readHistory(session);
  const id = nextToUndo(history)?.id;

  return {
    id,
    warnings: history.flatMap((item) =>
      'problem' in item && item.id > (id ?? 0) ? describeDamage(item) : [],
    ),
  };
}

function noSuchEntry(id: number): RefsError {
  return new RefsError('journal', `there is no operation ${id}`, "see 'refs-tui history'");
}

/** What undoing an entry takes. An undo of it that was cut short is finished as it was recorded. */
export async function undoRequestFor(
  session: Session,
  id: number,
): Promise<UndoRequest & { entry: JournalEntry; packs: string[] }> {
  const history = readHistory(session);
  const entry = history.find((item) => item.id === id);
  if (!entry) throw noSuchEntry(id);
  if ('problem' in entry) throw new RefsError('journal', describeDamage(entry));

  const [newest] = history;
  const cutShort =
    newest && !('problem' in newest) && newest.isInterrupted && newest.undoes === id
      ? newest
      : null;
  const goal = cutShort ?? reversed(entry);
  const leaving = statesOf(goal.changes, 'from').map(({ name }) => name);

  return {
    entry,
    goal,
    isPartway: cutShort !== null || entry.status === 'interrupted',
    isRetry: entry.status === 'undone' || entry.status === 'partly-undone',
    belongings: await readBelongings(session.repository, leaving),
    packs: [entry, cutShort].flatMap((item) => (item ? journalOf(session).packOf(item.id) : [])),
  };
}

/** Drops entries older than `keepDays`, oldest first. Needs the journal's lock. */
export function expireEntries(session: Session, keepDays: number): void {
  const journal = journalOf(session);

  for (const id of journal.ids().reverse()) {
    const entry = journal.read(id);

    // An unreadable entry may be a newer version's, and is not ours to judge.
    if ('problem' in entry) continue;
    if (session.now() - entry.time <= keepDays * DAY) break;
    journal.remove(id);
  }
}

/** Drops entries with their kept objects, for good. */
export function forgetEntries(session: Session, ids: readonly number[]): Promise<void> {
  const journal = journalOf(session);

  return withJournalLock(session.repository.location, async () => {
    for (const id of ids) journal.remove(id);
  });
}

export function findEntries(session: Session, id: number | 'all'): HistoryItem[] {
  const items = readHistory(session).filter((item) => id === 'all' || item.id === id);
  if (id !== 'all' && items.length === 0) throw noSuchEntry(id);

  return items;
}
