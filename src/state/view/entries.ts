import { widthOf, wrap } from '../../text/width.ts';
import { cutMiddle, gap, padded, span, type Line, type Span } from './line.ts';

/** A name with something said about it, as in a plan. */
export interface Entry {
  readonly glyph: Span;
  readonly label: string;
  readonly text: string;
  readonly notes: readonly Span[];
}

const MARGIN = 4;
const NARROWEST_TEXT = 28;
const LABEL_WIDTH = 13;

function indented({ text, roles }: Span, indent: number, width: number): Line[] {
  return wrap(text, width - indent - 1).map((part) => [gap(indent), span(part, ...roles)]);
}

/** Lays out entries in two columns, or with each text below its name where those do not fit. */
export function entryLines(entries: readonly Entry[], width: number): (entry: Entry) => Line[] {
  const widest = entries.reduce((most, { label }) => Math.max(most, widthOf(label)), 0);
  const isStacked = MARGIN + widest + 2 + NARROWEST_TEXT > width;
  const indent = isStacked ? MARGIN + 2 : MARGIN + widest + 2;

  return ({ glyph, label, text, notes }) => {
    const name = [gap(2), glyph, gap(1), ...cutMiddle([span(label)], width - MARGIN - 1)];
    const [first = [], ...rest] = [span(text, 'muted'), ...notes].flatMap((part) =>
      indented(part, indent, width),
    );

    return isStacked
      ? [name, first, ...rest]
      : [[...padded(name, indent), ...first.slice(1)], ...rest];
  };
}

/** A short label, and text that wraps beside it. */
export function labelled(label: Span, text: string, width: number): Line[] {
  return text
    .split('\n')
    .flatMap((part) => indented(span(part), LABEL_WIDTH + 1, width))
    .map((line, index) =>
      index === 0 ? [...padded([label], LABEL_WIDTH), gap(1), ...line.slice(1)] : line,
    );
}
