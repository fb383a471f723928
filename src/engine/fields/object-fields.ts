import { headerOf, storedParentsOf, type GitObject } from '../../model/git-object.ts';
import type { ObjectId } from '../../model/ref.ts';
import { chooseArgument, parseCount, splitOption, unknownArgument } from './arguments.ts';
import {
  needs,
  SIGNATURE_PARTS,
  type Facts,
  type Need,
  type Selector,
  type Signature,
} from './facts.ts';
import {
  fromObject,
  idSelector,
  objectNumber,
  objectText,
  type FieldParser,
  type FieldTable,
  type Reader,
  type Spelling,
} from './field.ts';

const SHORTEST_ID = 4;
const UNSIGNED: Partial<Signature> = { grade: 'N', trustlevel: 'undefined' };

function parentsOf(commit: GitObject, facts: Facts, oid: ObjectId): ObjectId[] | undefined {
  if (commit.type !== 'commit') return undefined;
  if (facts.shallow.has(oid)) return [];

  return storedParentsOf(commit);
}

/** Undefined for a plain `short`. */
function shortLength(spelling: Spelling): number | undefined {
  if (spelling.argument === 'short') return undefined;

  const [key, value = ''] = splitOption(spelling.argument ?? '');
  const length = parseCount(value);
  if (key !== 'short' || !length) throw unknownArgument(spelling, ['short', 'short=LENGTH']);

  return Math.max(SHORTEST_ID, length);
}

function idField(
  spelling: Spelling,
  idsOf: Selector<readonly ObjectId[]>,
  needed: readonly Need[],
): Reader {
  if (spelling.argument === undefined) {
    return { needs: needed, value: (ref, facts) => idsOf(ref, facts).join(' ') };
  }

  const length = shortLength(spelling);

  return {
    needs: [...needed, ...needs('config'), { kind: 'short ids', idsOf, length }],
    value: (ref, facts) =>
      idsOf(ref, facts)
        .map((oid) => facts.abbreviate(oid, length))
        .join(' '),
  };
}

/** Without `*`, type and size suffice. With it, a tag's body must be read to find its target. */
function fromOutline({ isPeeled }: Spelling, reader: Reader): Reader {
  return isPeeled ? reader : { ...reader, needs: needs('outlines') };
}

const sizeOf = (object: GitObject) => object.size;
const diskSizeOf = (_: GitObject, facts: Facts, oid: ObjectId) => facts.storage.get(oid)?.diskSize;

const tagHeader: FieldParser = (spelling) =>
  objectText(spelling, (object) => (object.type === 'tag' ? headerOf(object, spelling.name) : ''));

export const OBJECT_FIELDS: FieldTable = {
  objectname(spelling) {
    if (spelling.text === 'objectname') return { needs: [], value: (ref) => ref.oid ?? '' };

    const idOf = idSelector(spelling);
    const idsOf: Selector<ObjectId[]> = (ref, facts) => {
      const oid = idOf(ref, facts);

      return oid === null ? [] : [oid];
    };

    return idField(spelling, idsOf, spelling.isPeeled ? needs('objects') : []);
  },

  objecttype(spelling) {
    chooseArgument(spelling);

    return fromOutline(
      spelling,
      objectText(spelling, (object) => object.type),
    );
  },

  objectsize: (spelling) =>
    chooseArgument(spelling, 'disk')
      ? objectNumber(spelling, diskSizeOf, needs('storage'))
      : fromOutline(spelling, objectNumber(spelling, sizeOf)),

  deltabase(spelling) {
    chooseArgument(spelling);

    return objectText(
      spelling,
      (_, facts, oid) => facts.storage.get(oid)?.deltaBase,
      needs('storage'),
    );
  },

  raw: (spelling) =>
    chooseArgument(spelling, 'size')
      ? objectNumber(spelling, sizeOf)
      : objectText(
          spelling,
          (object, facts, oid) => (facts.wholeObjects.get(oid) ?? object).body,
          needs('whole objects'),
        ),

  tree(spelling) {
    const treeOf = fromObject<ObjectId[]>(spelling, [], (object) =>
      object.type === 'commit' ? [headerOf(object, 'tree') ?? ''] : [],
    );

    return idField(spelling, treeOf, needs('objects'));
  },

  parent: (spelling) =>
    idField(spelling, fromObject(spelling, [], parentsOf), needs('objects', 'shallow')),

  numparent: (spelling) =>
    objectNumber(
      spelling,
      (object, facts, oid) => parentsOf(object, facts, oid)?.length,
      needs('shallow'),
    ),

  object: tagHeader,
  type: tagHeader,
  tag: tagHeader,

  signature(spelling) {
    const [whole, ...parts] = SIGNATURE_PARTS;
    const part = chooseArgument(spelling, ...parts) ?? whole;

    return objectText(
      spelling,
      (object, facts, oid) =>
        object.type === 'commit' ? (facts.signatures.get(oid) ?? UNSIGNED)[part] : '',
      needs('signatures'),
    );
  },
};
