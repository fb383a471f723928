// Measures and cuts printable text in terminal cells. Cuts fall between graphemes.
import stringWidth from 'string-width';

/** Characters known to take one cell each, which spares nearly all text the slow path. */
const NARROW = /^[\x20-\x7e±·…←↑→↓─│┴▌█░●○▸▾└✓×≡]*$/;

export function widthOf(text: string): number {
  return NARROW.test(text) ? text.length : stringWidth(text);
}

export function graphemesOf(text: string): string[] {
  if (NARROW.test(text)) return text.split('');

  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

function takeCells(graphemes: readonly string[], width: number): string[] {
  const taken: string[] = [];
  let used = 0;

  for (const grapheme of graphemes) {
    used += widthOf(grapheme);
    if (used > width) break;
    taken.push(grapheme);
  }

  return taken;
}

/** No cell holds more code units than this in real text; it bounds the work on a huge subject. */
const MOST_PER_CELL = 32;

/** The longest beginning of `text` that fits. */
export function headOf(text: string, width: number): string {
  if (width <= 0) return '';
  if (NARROW.test(text)) return text.slice(0, width);

  return takeCells(graphemesOf(text.slice(0, (width + 1) * MOST_PER_CELL)), width).join('');
}

/** The longest end of `text` that fits. */
export function tailOf(text: string, width: number): string {
  if (width <= 0) return '';
  if (NARROW.test(text)) return text.slice(-width);

  return takeCells(graphemesOf(text).reverse(), width).reverse().join('');
}

export function padEnd(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

/** Breaks text at spaces, or within a word that is too long for a line. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];

  for (let rest = text; ;) {
    const head = headOf(rest, Math.max(2, width)) || rest;
    if (head === rest) return [...lines, rest];

    const space = rest.lastIndexOf(' ', head.length);
    lines.push(space > 0 ? rest.slice(0, space) : head);
    rest = rest.slice(space > 0 ? space + 1 : head.length);
  }
}
