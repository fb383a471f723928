import { RefsError } from '../../model/errors.ts';
import { formatCount } from '../../text/words.ts';
import { chooseArgument, parseCount, splitOption, unknownArgument } from './arguments.ts';
import { colorSequence } from './color.ts';
import { badArgument, type FieldTable, type Reader, type Spelling } from './field.ts';
import { POSITIONS, type Alignment, type Condition, type Layout } from './layout.ts';

const MAX_WIDTH = 10_000;

export function assertWidth(width: number): number {
  if (width <= MAX_WIDTH) return width;

  throw new RefsError(
    'usage',
    `a width can be at most ${formatCount(MAX_WIDTH)}`,
    'use a smaller one',
  );
}

function valueless(layout?: Layout): Reader {
  return { needs: [], value: () => '', layout };
}

function parseAlignment(spelling: Spelling): Alignment {
  let width: number | undefined;
  let position: Alignment['position'] = 'left';

  for (const option of spelling.argument?.split(',') ?? []) {
    const count = parseCount(option.replace(/^width=/, ''));
    const side = POSITIONS.find((name) => name === option.replace(/^position=/, ''));
    if (count === undefined && !side) throw unknownArgument(spelling, ['a width', ...POSITIONS]);

    width = count ?? width;
    position = side ?? position;
  }
  if (width === undefined) throw badArgument(spelling, 'give a width, as in %(align:20,left)');

  return { width: assertWidth(width), position };
}

function parseCondition(spelling: Spelling): Condition {
  if (spelling.argument === undefined) return (text) => /[^ \t\r\n]/.test(text);

  const [test, expected] = splitOption(spelling.argument);
  if (expected === undefined || (test !== 'equals' && test !== 'notequals')) {
    throw unknownArgument(spelling, ['equals=TEXT', 'notequals=TEXT']);
  }

  return (text) => (text === expected) === (test === 'equals');
}

export const LAYOUT_FIELDS: FieldTable = {
  align: (spelling) => valueless({ kind: 'align', alignment: parseAlignment(spelling) }),
  if: (spelling) => valueless({ kind: 'if', holds: parseCondition(spelling) }),
  ...Object.fromEntries(
    (['then', 'else', 'end'] as const).map((kind) => [kind, () => valueless({ kind })]),
  ),

  color(spelling) {
    const sequence = spelling.argument && colorSequence(spelling.argument);
    if (sequence === undefined)
      throw badArgument(spelling, 'name a colour, as in %(color:bold red)');

    return valueless({ kind: 'color', sequence });
  },

  // `%(rest)` is meant for `git cat-file`, but `git for-each-ref` accepts it as a sort key.
  rest(spelling) {
    chooseArgument(spelling);

    return valueless();
  },
};
