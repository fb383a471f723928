import { MAX_QUERY_LENGTH } from '../../engine/query/parse-terms.ts';
import { graphemesOf } from '../../text/width.ts';

/** A line of text being edited, split at the cursor. */
export interface FieldState {
  readonly before: string;
  readonly after: string;
}

/** One above the longest query, so that the query's own limit gets to say why. */
const MOST_CHARACTERS = MAX_QUERY_LENGTH + 1;

export function fieldWith(text: string): FieldState {
  return { before: text, after: '' };
}

export function textIn({ before, after }: FieldState): string {
  return before + after;
}

/** As much of `text` as the field has room for, on one line. */
export function insertable(text: string, field: FieldState): string {
  const oneLine = text.replace(/^\ufeff|[\r\n]+$/g, '').replace(/[\r\n\t]+/g, ' ');

  return oneLine.slice(0, Math.max(0, MOST_CHARACTERS - textIn(field).length));
}

/** How many code units an edit reaches, to the left of the cursor or to its right. */
type Reach = (text: string) => number;

const lastCharacter: Reach = (text) => graphemesOf(text.slice(-64)).at(-1)?.length ?? 0;
const firstCharacter: Reach = (text) => graphemesOf(text.slice(0, 64))[0]?.length ?? 0;
const everything: Reach = (text) => text.length;
const firstWord: Reach = (text) => /^[^\p{L}\p{N}]*[\p{L}\p{N}\p{M}]*/u.exec(text)![0].length;
const lastWord: Reach = (text) => firstWord(Array.from(text).reverse().join(''));
const lastTerm: Reach = (text) => text.length - (text.trimEnd().lastIndexOf(' ') + 1);

type Edit = (field: FieldState) => FieldState;

function left(reach: Reach, { erases = false } = {}): Edit {
  return ({ before, after }) => {
    const cut = before.length - reach(before);

    return { before: before.slice(0, cut), after: erases ? after : before.slice(cut) + after };
  };
}

function right(reach: Reach, { erases = false } = {}): Edit {
  return ({ before, after }) => {
    const cut = reach(after);

    return { before: erases ? before : before + after.slice(0, cut), after: after.slice(cut) };
  };
}

/** The editing keys of a shell. */
export const EDITS: readonly { keys: readonly string[]; help: string; edit: Edit }[] = [
  { keys: ['left', 'ctrl-b'], help: 'back a character', edit: left(lastCharacter) },
  { keys: ['right', 'ctrl-f'], help: 'forward a character', edit: right(firstCharacter) },
  { keys: ['alt-b'], help: 'back a word', edit: left(lastWord) },
  { keys: ['alt-f'], help: 'forward a word', edit: right(firstWord) },
  { keys: ['home', 'ctrl-a'], help: 'to the start', edit: left(everything) },
  { keys: ['end', 'ctrl-e'], help: 'to the end', edit: right(everything) },
  {
    keys: ['backspace'],
    help: 'erase the character before',
    edit: left(lastCharacter, { erases: true }),
  },
  {
    keys: ['delete', 'ctrl-d'],
    help: 'erase the character after',
    edit: right(firstCharacter, { erases: true }),
  },
  {
    keys: ['alt-backspace'],
    help: 'erase the word before',
    edit: left(lastWord, { erases: true }),
  },
  { keys: ['alt-d'], help: 'erase the word after', edit: right(firstWord, { erases: true }) },
  { keys: ['ctrl-w'], help: 'erase back to a space', edit: left(lastTerm, { erases: true }) },
  { keys: ['ctrl-u'], help: 'erase to the start', edit: left(everything, { erases: true }) },
  { keys: ['ctrl-k'], help: 'erase to the end', edit: right(everything, { erases: true }) },
];

export function editFor(key: string | undefined): Edit | undefined {
  return EDITS.find(({ keys }) => key !== undefined && keys.includes(key))?.edit;
}
