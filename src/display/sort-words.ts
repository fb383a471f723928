import { reverseKey } from '../engine/query/order-key.ts';
import { printable } from '../text/printable.ts';

export const SORT_CHOICES = [
  { key: 'age', forward: 'newest first', backward: 'oldest first' },
  { key: 'name', forward: 'by name', backward: 'by name, reversed' },
  { key: '-version', forward: 'highest version first', backward: 'lowest version first' },
  { key: 'status', forward: 'landed first', backward: 'unlanded first' },
  { key: '-ahead', forward: 'most ahead first', backward: 'least ahead first' },
  { key: '-behind', forward: 'most behind first', backward: 'least behind first' },
  { key: 'upstream', forward: 'by upstream', backward: 'by upstream, reversed' },
  { key: 'author', forward: 'by author', backward: 'by author, reversed' },
  { key: 'subject', forward: 'by subject', backward: 'by subject, reversed' },
  { key: 'visited', forward: 'last checked out first', backward: 'last checked out last' },
];

function describeKey(key: string): string {
  return (
    SORT_CHOICES.find((choice) => choice.key === key)?.forward ??
    SORT_CHOICES.find((choice) => choice.key === reverseKey(key))?.backward ??
    `by ${printable(key)}`
  );
}

/** `sort` has its primary key last. */
export function describeSort(sort: readonly string[]): string {
  return sort.map(describeKey).reverse().join(', then ');
}
