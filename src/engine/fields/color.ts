import { lowerAscii } from '../../text/ascii.ts';
import type { Bytes } from '../../text/bytes.ts';
import { parseInteger } from './arguments.ts';

const NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const FOREGROUND = 30;
const BACKGROUND = 40;
const BRIGHT = 60;

/** The codes that turn each attribute on and off. */
const ATTRIBUTES: ReadonlyMap<string, readonly [number, number]> = new Map([
  ['bold', [1, 22]],
  ['dim', [2, 22]],
  ['italic', [3, 23]],
  ['ul', [4, 24]],
  ['blink', [5, 25]],
  ['reverse', [7, 27]],
  ['strike', [9, 29]],
]);

function paletteNumber(word: Bytes): number | undefined {
  const index = NAMES.indexOf(word.replace(/^bright/, ''));
  if (index >= 0) return word.startsWith('bright') ? index + NAMES.length : index;

  return word === 'normal' ? -1 : parseInteger(word);
}

/** Empty for `normal`, and undefined for a word that is no colour. */
function colorCode(word: Bytes, base: number): string | undefined {
  if (word === 'default') return String(base + 9);

  if (/^#(?:[\da-f]{3}){1,2}$/.test(word)) {
    const pairs = (word.length === 4 ? word.replace(/\w/g, '$&$&') : word).match(/\w\w/g)!;

    return [base + 8, 2, ...pairs.map((pair) => Number.parseInt(pair, 16))].join(';');
  }

  const number = paletteNumber(word);
  if (number === undefined || number < -1 || number > 255) return undefined;
  if (number >= 16) return `${base + 8};5;${number}`;

  return number < 0 ? '' : String(base + (number % 8) + (number < 8 ? 0 : BRIGHT));
}

/** The escape sequence for a colour in the notation of git's config; undefined if it is invalid. */
export function colorSequence(text: Bytes): Bytes | undefined {
  const attributes = new Set<number>();
  const colors: string[] = [];
  let resets = false;

  for (const word of text.match(/[^ \t\r\n]+/g) ?? []) {
    const color = colorCode(lowerAscii(word), colors.length === 0 ? FOREGROUND : BACKGROUND);
    const attribute = ATTRIBUTES.get(word.replace(/^no-?/, ''));

    if (lowerAscii(word) === 'reset') resets = true;
    else if (color !== undefined && colors.length < 2) colors.push(color);
    else if (attribute) attributes.add(attribute[word.startsWith('no') ? 1 : 0]);
    else return undefined;
  }

  const codes = [...[...attributes].sort((left, right) => left - right), ...colors.filter(Boolean)];
  if (resets) codes.unshift('');

  return codes.length === 0 ? '' : `\x1b[${codes.join(';')}m`;
}
