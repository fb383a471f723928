import { span, wrapLines, type Line } from '../../src/display/span.ts';
import { offerKeysInField, offerOf } from '../../src/state/elsewhere.ts';
import { keyFor, labelOfKey } from '../../src/state/input/keymap.ts';
import type { ScreenState } from '../../src/state/screen-state.ts';
import { formatCount } from '../../src/text/words.ts';

function keysToGo(state: ScreenState): string {
  const key = keyFor(state, 'go-to-match');
  if (state.dialog?.kind !== 'query') return key;

  const [inField] = offerKeysInField(state);

  return inField === undefined ? `enter, then ${key}` : labelOfKey(inField);
}

/** Where the query does match, and the key that goes to the first such place. */
export function offerLinesOf(state: ScreenState, width: number): Line[] {
  const [first, ...others] = offerOf(state).map(
    ({ count, label }) => `${formatCount(count)} ${label}`,
  );
  if (first === undefined) return [];

  const also = others.length > 0 ? ` Also ${others.join(', ')}.` : '';

  return wrapLines(`None here, but ${first}: press ${keysToGo(state)}.${also}`, width).map(
    (line) => [span(line, 'accent')],
  );
}
