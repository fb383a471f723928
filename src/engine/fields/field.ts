import { RefsError } from '../../model/errors.ts';
import { peel, type GitObject } from '../../model/git-object.ts';
import type { ObjectId } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { needs, type Facts, type Need, type Selector } from './facts.ts';
import type { Layout } from './layout.ts';

/** The parts of `*name:argument`. */
export interface Spelling {
  readonly text: Bytes;
  readonly name: string;
  /** Undefined without a colon, or with nothing after it. */
  readonly argument: Bytes | undefined;
  /** It has a `*`, so it reads the object that a tag finally points at. */
  readonly isPeeled: boolean;
  /** Whether output goes to a terminal, which decides an `auto:` date format. */
  readonly isTerminal: boolean;
}

/** An error that git defers until a ref needs the field, such as a bad `taggerdate` format. */
export interface Flaw {
  readonly error: RefsError;
  readonly strikes: Selector<boolean>;
}

export interface Reader {
  readonly needs: readonly Need[];
  /** Empty where the field does not apply. */
  readonly value: Selector<Bytes>;
  /** Present if the field sorts as a number rather than by its bytes. */
  readonly number?: Selector<number>;
  /** Present if the field shapes the text around it, and has no value of its own. */
  readonly layout?: Layout;
  readonly flaw?: Flaw;
}

export interface Field extends Spelling, Reader {}

export type FieldParser = (spelling: Spelling) => Reader;
export type FieldTable = Readonly<Record<string, FieldParser>>;

export type ObjectSelector<Value> = (object: GitObject, facts: Facts, oid: ObjectId) => Value;

/** Finds the id that a field is about: the ref's own, or with `*` what its tag points at. */
export function idSelector({ isPeeled }: Spelling): Selector<ObjectId | null> {
  if (!isPeeled) return (ref) => ref.oid;

  return ({ oid }, { objects }) =>
    oid !== null && objects.get(oid)?.type === 'tag' ? peel(objects, oid) : null;
}

/** Applies `read` to the object that a field is about, and gives `absent` if there is none. */
export function fromObject<Value>(
  spelling: Spelling,
  absent: Value,
  read: ObjectSelector<Value | undefined>,
): Selector<Value> {
  const idOf = idSelector(spelling);

  return (ref, facts) => {
    const oid = idOf(ref, facts);
    const object = oid === null ? null : facts.objects.get(oid);

    return (object && read(object, facts, oid!)) ?? absent;
  };
}

export function objectText(
  spelling: Spelling,
  read: ObjectSelector<Bytes | undefined>,
  more: readonly Need[] = [],
): Reader {
  return { needs: [...needs('objects'), ...more], value: fromObject(spelling, '', read) };
}

export function objectNumber(
  spelling: Spelling,
  read: ObjectSelector<number | undefined>,
  more: readonly Need[] = [],
): Reader {
  return {
    ...objectText(spelling, (object, facts, oid) => read(object, facts, oid)?.toString(), more),
    number: fromObject(spelling, 0, read),
  };
}

export function badArgument({ text }: Spelling, hint: string): RefsError {
  return new RefsError('usage', `cannot understand %(${display(text)})`, hint);
}
