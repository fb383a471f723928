// The journal's file format, as docs/safety.md describes it. Released formats must stay readable.
import type {
  Action,
  Change,
  ConfigSection,
  HeadMove,
  Push,
  ServerUpdate,
  RefBackup,
} from '../model/change.ts';
import { isSectionBody } from '../model/config-text.ts';
import type { JournalEntry } from '../model/journal-entry.ts';
import { isObjectId } from '../model/ref.ts';
import { classifyName } from '../model/ref-name.ts';
import type { RefValue } from '../model/ref-value.ts';
import { toBytes, toText, type Bytes } from '../text/bytes.ts';

const FORMAT_VERSION = 1;

/** The end of the year 9999. */
const LATEST_TIME = 253_402_300_799;

export type StoredEntry = Omit<JournalEntry, 'id' | 'isInterrupted'>;

const ACTIONS: readonly Action[] = [
  'delete',
  'rename',
  'archive',
  'restore',
  'prune',
  'fetch',
  'track',
  'undo',
];

/** Checks a piece of JSON, and gives it its type. `path` is for the message. */
type Reader<T> = (json: unknown, path: string) => T;

function reject(path: string): never {
  throw new Error(`its field ${path.slice(1)} is not valid`);
}

function bytesWhere(isValid: (bytes: Bytes) => boolean): Reader<Bytes> {
  return (json, path) => {
    const bytes = typeof json === 'string' ? toBytes(json) : reject(path);

    return isValid(bytes) ? bytes : reject(path);
  };
}

function orNull<T>(read: Reader<T>): Reader<T | null> {
  return (json, path) => (json === null ? null : read(json, path));
}

function listOf<T>(read: Reader<T>): Reader<T[]> {
  return (json, path) =>
    Array.isArray(json) ? json.map((item, index) => read(item, `${path}[${index}]`)) : reject(path);
}

function fieldOf(json: unknown, key: string): unknown {
  return typeof json === 'object' && json !== null ? Reflect.get(json, key) : undefined;
}

function recordOf<T>(fields: { [Key in keyof T]: Reader<T[Key]> }): Reader<T> {
  const readers = Object.entries<Reader<unknown>>(fields);

  return (json, path) =>
    Object.fromEntries(
      readers.map(([key, read]) => [key, read(fieldOf(json, key), `${path}.${key}`)]),
    ) as T;
}

function numberUpTo(most: number): Reader<number> {
  return (json, path) =>
    typeof json === 'number' && Number.isInteger(json) && json >= 0 && json <= most
      ? json
      : reject(path);
}

/** Something that goes from one state to another, at least one of which exists. */
function moveOf<T extends { from: unknown; to: unknown }>(read: Reader<T>): Reader<T> {
  return (json, path) => {
    const move = read(json, path);

    return move.from || move.to ? move : reject(path);
  };
}

// An entry decides which files are written, so whatever could lead elsewhere is refused here.
const count = numberUpTo(Number.MAX_SAFE_INTEGER);
const flag: Reader<boolean> = (json, path) => (typeof json === 'boolean' ? json : reject(path));
const anyBytes = bytesWhere(() => true);
const oid = bytesWhere(isObjectId);
const refName = bytesWhere((name) => name.startsWith('refs/') && classifyName(name) !== 'unsafe');
const validName = bytesWhere((name) => name.startsWith('refs/') && classifyName(name) === 'valid');
const worktreeId = bytesWhere((id) => !/^\.{0,2}$|[/\\\0]/.test(id));

const value: Reader<RefValue> = (json, path) => {
  if (fieldOf(json, 'oid') !== undefined) return recordOf({ oid })(json, path);
  if (fieldOf(json, 'target') === undefined) return recordOf({ garbage: anyBytes })(json, path);

  return recordOf({ target: bytesWhere((target) => !target.includes('\0')) })(json, path);
};

const refBackup = recordOf<RefBackup>({
  name: refName,
  value,
  reflog: anyBytes,
  config: listOf(
    recordOf<ConfigSection>({ position: count, header: anyBytes, body: bytesWhere(isSectionBody) }),
  ),
  leftovers: listOf(anyBytes),
});

const change = moveOf(recordOf<Change>({ from: orNull(refBackup), to: orNull(refBackup) }));

const entry = recordOf<StoredEntry>({
  action: (json, path) => ACTIONS.find((action) => action === json) ?? reject(path),
  time: numberUpTo(LATEST_TIME),
  undoes: orNull(count),
  partial: flag,
  changes: listOf(change),
  heads: listOf(recordOf<HeadMove>({ worktree: orNull(worktreeId), from: refName, to: refName })),
  pushes: listOf(
    recordOf<Push>({
      remote: anyBytes,
      updates: listOf(
        moveOf(recordOf<ServerUpdate>({ name: validName, from: orNull(oid), to: orNull(oid) })),
      ),
      tracking: orNull(change),
    }),
  ),
});

export function encodeEntry(stored: StoredEntry): string {
  const asText = (_: string, item: unknown) => (typeof item === 'string' ? toText(item) : item);

  return `${JSON.stringify({ version: FORMAT_VERSION, ...stored }, asText)}\n`;
}

/** Throws an error that says what is wrong with the entry. */
export function decodeEntry(file: Uint8Array): StoredEntry {
  let json: unknown;

  try {
    json = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(file));
  } catch {
    throw new Error('it is cut short, or is not JSON in UTF-8');
  }

  const version = count(fieldOf(json, 'version'), '.version');
  if (version > FORMAT_VERSION) {
    throw new Error(`it has format ${version}, which needs a newer refs-tui`);
  }

  return version === FORMAT_VERSION ? entry(json, '') : reject('.version');
}
