// Cuts a ref's name so that it keeps the words which tell it from the names next to it.
import { displayName, lowerBound, type Ref, type RefName } from '../model/ref.ts';
import { graphemesOf, widthOf } from '../text/width.ts';
import { cutMiddle, span, widthOfLine, type Line, type Span } from './span.ts';

/** On each side, by name. Unlike the rows in sight, these stay the same while the list scrolls. */
const NEIGHBOURS = 12;
const LONGEST_WORD = 14;
const LEAST_WIDTH = 10;
const LEAST_HEAD = 3;
const RENAME_ARROW = ' → ';

type Range = readonly [start: number, end: number];

/** Where the name first differs from each neighbour, counted back from its end; the latest first. */
function differencesOf(name: RefName, refs: readonly Ref[]): number[] {
  const own = displayName(name);
  const place = lowerBound(refs, name);
  const distances = refs.slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS).map((other) => {
    const theirs = displayName(other.name);
    let same = 0;
    while (same < own.length && own[same] === theirs[same]) same++;

    return own.length - same;
  });

  return [...new Set(distances)]
    .filter((distance) => distance > 0 && distance < own.length)
    .sort((left, right) => left - right)
    .map((distance) => graphemesOf(own.slice(-distance)).length);
}

/** The word or number that a letter is in. Of a very long one, the part around that letter. */
function wordAround(letters: readonly Span[], index: number): Range {
  const isInWord = (place: number) => /[\p{L}\p{N}]/u.test(letters[place]?.text ?? '');
  let [start, end] = [index, index + 1];

  while (isInWord(start - 1) && index - start < LONGEST_WORD / 2) start--;
  while (isInWord(end) && end - start < LONGEST_WORD) end++;

  return [start, end];
}

/** The kept letters, with an ellipsis for each gap. A gap of one narrow letter is no saving. */
function withGaps(letters: readonly Span[], kept: readonly boolean[]): Span[] {
  return letters.flatMap((letter, index) => {
    if (kept[index]) return letter;
    if (kept[index - 1] === false) return [];

    return kept[index + 1] !== false && widthOf(letter.text) === 1 ? letter : span('…', 'muted');
  });
}

function joinRuns(letters: readonly Span[]): Line {
  const runs: Span[] = [];

  for (const letter of letters) {
    const last = runs.at(-1);

    if (last?.roles === letter.roles)
      runs[runs.length - 1] = { ...last, text: last.text + letter.text };
    else runs.push(letter);
  }

  return runs;
}

/** Keeps each of the `wanted` ranges that still fits, then fills up from both ends. */
function cutAround(letters: readonly Span[], wanted: readonly Range[], width: number): Line {
  let kept = letters.map(() => false);

  function keep([start, end]: Range): boolean {
    const more = kept.slice().fill(true, start, end);
    const fits = widthOfLine(withGaps(letters, more)) <= width;
    if (fits) kept = more;

    return fits;
  }

  let head = 0;
  let tail = letters.length;

  for (const range of wanted) keep(range);
  while (head < Math.floor(width / 3) && keep([0, head + 1])) head++;
  while (tail > 0 && keep([tail - 1, tail])) tail--;

  return joinRuns(withGaps(letters, kept));
}

/**
 * `line` ends with the name, or with its last part. `refs` are sorted by name. The word at the
 * letter `changedAt` is kept before any other.
 */
export function cutName(
  line: Line,
  width: number,
  name: RefName,
  refs: readonly Ref[],
  changedAt = -1,
): Line {
  if (width < LEAST_WIDTH || widthOfLine(line) <= width) return cutMiddle(line, width);

  const letters = line.flatMap(({ text, roles }) =>
    graphemesOf(text).map((letter) => ({ text: letter, roles })),
  );
  const [closest = -1, ...others] = differencesOf(name, refs).map((back) => letters.length - back);
  const number = letters.findIndex(({ text }) => /\d/.test(text));
  const wordsAt = (places: number[]) =>
    places.filter((place) => place >= 0).map((place) => wordAround(letters, place));

  // What is wanted most comes first. Even where its word is too long, the letter that differs stays.
  const wanted: Range[] = [
    ...wordsAt([changedAt]),
    ...(closest < 0 ? [] : [[closest, closest + 1] as const]),
    ...wordsAt([closest, number]),
    [0, LEAST_HEAD],
    ...wordsAt(others),
  ];

  return cutAround(letters, wanted, width);
}

/** Cuts a plan's label: one name, or an old and a new one, which share the room. */
export function cutLabel(
  label: string,
  width: number,
  [name, newName]: readonly RefName[],
  refs: readonly Ref[],
): Line {
  if (name === undefined) return cutMiddle([span(label)], width);
  if (newName === undefined) return cutName([span(label)], width, name, refs);

  const [before = '', after = ''] = label.split(RENAME_ARROW);
  const room = width - widthOf(RENAME_ARROW);
  const head = cutName([span(before)], Math.max(room >> 1, room - widthOf(after)), name, refs);
  const oldLetters = graphemesOf(before);
  const changedAt = graphemesOf(after).findIndex((letter, index) => letter !== oldLetters[index]);
  const tail = cutName([span(after)], room - widthOfLine(head), newName, refs, changedAt);

  return [...head, span(RENAME_ARROW), ...tail];
}
