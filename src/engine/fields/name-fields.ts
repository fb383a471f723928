import type { RefName } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { chooseArgument, parseInteger, splitOption, unknownArgument } from './arguments.ts';
import { needs, type Need, type Selector } from './facts.ts';
import type { FieldTable, Reader, Spelling } from './field.ts';

export const NAME_ARGUMENTS = ['short', 'lstrip=N', 'rstrip=N'];

/** Drops `count` parts from one end, or keeps `-count` parts at the other. */
function strip(name: RefName, side: 'left' | 'right', count: number): Bytes {
  const parts = name.split('/');
  const dropped = count < 0 ? Math.max(0, parts.length + count) : Math.min(count, parts.length);

  return (side === 'left' ? parts.slice(dropped) : parts.slice(0, parts.length - dropped)).join(
    '/',
  );
}

/** Shows a ref name whole, or as its argument says; undefined for an unknown argument. */
export function nameReader(
  argument: Bytes | undefined,
  nameOf: Selector<RefName | undefined>,
  needed: readonly Need[],
): Reader | undefined {
  if (argument === undefined) {
    return { needs: needed, value: (ref, facts) => nameOf(ref, facts) ?? '' };
  }

  if (argument === 'short') {
    return {
      needs: [...needed, ...needs('config'), { kind: 'short names', nameOf }],
      value: (ref, facts) => facts.shorten(nameOf(ref, facts) ?? ''),
    };
  }

  const [key, value = ''] = splitOption(argument);
  const count = parseInteger(value);
  if (count === undefined || !/^[lr]?strip$/.test(key)) return undefined;

  const side = key === 'rstrip' ? 'right' : 'left';

  return { needs: needed, value: (ref, facts) => strip(nameOf(ref, facts) ?? '', side, count) };
}

function nameField(
  spelling: Spelling,
  nameOf: Selector<RefName | undefined>,
  needed: readonly Need[] = [],
): Reader {
  const reader = nameReader(spelling.argument, nameOf, needed);
  if (!reader) throw unknownArgument(spelling, NAME_ARGUMENTS);

  return spelling.isPeeled
    ? { ...reader, value: (ref, facts) => `${reader.value(ref, facts)}^{}` }
    : reader;
}

export const NAME_FIELDS: FieldTable = {
  refname: (spelling) => nameField(spelling, (ref) => ref.name),

  symref: (spelling) =>
    nameField(
      spelling,
      (ref, facts) => facts.symbolicEnds.get(ref.name)?.name,
      needs('symbolic ends'),
    ),

  flag: () => ({
    needs: needs('symbolic ends'),
    value(ref, facts) {
      const { packed } = facts.symbolicEnds.get(ref.name) ?? ref;

      return [ref.target !== undefined && 'symref', packed && 'packed'].filter(Boolean).join(',');
    },
  }),

  HEAD(spelling) {
    chooseArgument(spelling);

    return { needs: needs('head'), value: (ref, facts) => (ref.name === facts.head ? '*' : ' ') };
  },

  worktreepath: () => ({
    needs: needs('config', 'worktrees'),
    value: (ref, facts) => facts.worktreePaths.get(ref.name) ?? '',
  }),
};
