import { toBytes } from '../../text/bytes.ts';
import { parseSortKey, type SortKey } from '../sort.ts';

/** Columns whose values no field of git has. */
export const OWN_COLUMNS = ['status', 'ahead', 'behind', 'visited'] as const;
export type OwnColumn = (typeof OWN_COLUMNS)[number];

/** Columns that are one of git's sort keys under a shorter name. */
export const COLUMN_ALIASES = new Map([
  ['name', 'refname'],
  ['version', 'version:refname'],
  ['age', '-creatordate'],
]);

export type OrderKey = { readonly column: OwnColumn; readonly descending: boolean } | SortKey;

export function reverseKey(text: string): string {
  return text.startsWith('-') ? text.slice(1) : `-${text}`;
}

/** Parses the name of a column or any sort key of `git for-each-ref`; `-` reverses either. */
export function parseOrderKey(text: string): OrderKey {
  const descending = text.startsWith('-');
  const name = descending ? text.slice(1) : text;
  const column = OWN_COLUMNS.find((candidate) => candidate === name);
  if (column) return { column, descending };

  const key = COLUMN_ALIASES.get(name) ?? name;

  return parseSortKey(toBytes(descending ? reverseKey(key) : key));
}
