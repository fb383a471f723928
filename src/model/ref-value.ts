import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { shortId, type ObjectId, type Ref, type RefName } from './ref.ts';

/** What a ref itself stores, with no symbolic ref followed. */
export type RefValue =
  { readonly oid: ObjectId } | { readonly target: RefName } | { readonly garbage: Bytes };

export function valueOf(ref: Ref): RefValue {
  if (ref.target !== undefined) return { target: ref.target };

  return ref.oid === null ? { garbage: ref.garbage ?? '' } : { oid: ref.oid };
}

export function oidOf(value: RefValue | null | undefined): ObjectId | null {
  return value && 'oid' in value ? value.oid : null;
}

/** The contents of a loose ref file that holds this value. */
export function serializeValue(value: RefValue): Bytes {
  if ('oid' in value) return `${value.oid}\n`;

  return 'target' in value ? `ref: ${value.target}\n` : value.garbage;
}

/** Null stands for a ref that does not exist. */
export function sameValue(left: RefValue | null, right: RefValue | null): boolean {
  if (left === null || right === null) return left === right;

  return serializeValue(left) === serializeValue(right);
}

export function describeValue(value: RefValue): string {
  if ('oid' in value) return shortId(value.oid);

  return 'target' in value ? `→ ${display(value.target)}` : 'unreadable';
}
