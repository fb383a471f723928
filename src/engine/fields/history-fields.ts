import type { Bytes } from '../../text/bytes.ts';
import { parseBoolean, parseCount, splitOptions, unknownArgument } from './arguments.ts';
import { needs, type Need } from './facts.ts';
import { badArgument, idSelector, type FieldTable, type Reader, type Spelling } from './field.ts';

const DESCRIBE_OPTIONS = ['tags', 'abbrev=N', 'match=GLOB', 'exclude=GLOB'];

function computedField({ text }: Spelling, needed: readonly Need[]): Reader {
  return { needs: needed, value: (ref, facts) => facts.computed.get(text)?.get(ref.name) ?? '' };
}

function revisionField(spelling: Spelling, kind: 'ahead-behind' | 'is-base'): Reader {
  const { text, argument } = spelling;
  if (argument === undefined) throw badArgument(spelling, `name a commit, as in %(${kind}:main)`);

  return computedField(spelling, [{ kind, field: text, revision: argument }]);
}

/** The option of `git describe` that one of the field's options stands for. */
function describeOption(name: Bytes, value: Bytes | undefined): Bytes | undefined {
  if (name === 'tags' && parseBoolean(value) !== undefined) {
    return parseBoolean(value) ? '--tags' : '--no-tags';
  }

  const isValid =
    name === 'abbrev' ? parseCount(value ?? '') !== undefined : /^(?:match|exclude)$/.test(name);

  return isValid && value ? `--${name}=${value}` : undefined;
}

export const HISTORY_FIELDS: FieldTable = {
  'ahead-behind': (spelling) => revisionField(spelling, 'ahead-behind'),
  'is-base': (spelling) => revisionField(spelling, 'is-base'),

  describe(spelling) {
    const options = splitOptions(spelling.argument).map(([name, value]) => {
      const option = describeOption(name, value);
      if (option === undefined) throw unknownArgument(spelling, DESCRIBE_OPTIONS);

      return option;
    });

    return computedField(spelling, [
      ...needs('objects'),
      { kind: 'describe', field: spelling.text, options, idOf: idSelector(spelling) },
    ]);
  },
};
