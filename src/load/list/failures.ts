import type { Flaw } from '../../engine/fields/field.ts';
import { parseField, type Facts, type Field } from '../../engine/fields/index.ts';
import { RefsError } from '../../model/errors.ts';
import { peel } from '../../model/git-object.ts';
import type { ObjectId, Ref } from '../../model/ref.ts';
import { display } from '../../text/printable.ts';

export interface Failure {
  /** The place in the list of the ref at which git would stop. */
  readonly position: number;
  readonly error: RefsError;
}

function readsObjects({ isPeeled, needs }: Field): boolean {
  return isPeeled || needs.some(({ kind }) => kind === 'objects' || kind === 'outlines');
}

/** The cheapest fields whose facts are enough for {@link firstFailure}. */
export function probesFor(fields: readonly Field[]): Field[] {
  const flawed = fields.filter((field) => field.flaw);
  if (fields.some((field) => field.isPeeled)) return [...flawed, parseField('*objecttype')];

  return fields.some(readsObjects) ? [...flawed, parseField('objecttype')] : flawed;
}

function missingObject({ name }: Ref, oid: ObjectId): RefsError {
  return new RefsError(
    'repository',
    `missing object ${oid} for ${display(name)}`,
    "run 'refs-tui verify'",
  );
}

/** Finds the first ref whose fields git cannot work out. */
export function firstFailure(
  refs: readonly Ref[],
  fields: readonly Field[],
  facts: Facts,
  moreFlaws: readonly Flaw[] = [],
): Failure | undefined {
  const flaws = [...fields.flatMap((field) => field.flaw ?? []), ...moreFlaws];
  const needsObject = fields.some(readsObjects);
  const needsPeeled = fields.some((field) => field.isPeeled);

  for (let position = 0; position < refs.length; position++) {
    const ref = refs[position]!;
    const oid = needsPeeled ? peel(facts.objects, ref.oid!) : ref.oid!;
    if (needsObject && !facts.objects.get(oid)) return { position, error: missingObject(ref, oid) };

    for (const { strikes, error } of flaws) if (strikes(ref, facts)) return { position, error };
  }

  return undefined;
}
