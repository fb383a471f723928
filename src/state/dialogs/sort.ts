import { SORT_CHOICES } from '../../display/sort-words.ts';
import { reverseKey } from '../../engine/query/order-key.ts';
import { withoutSortTerms } from '../../engine/query/parse-terms.ts';
import { show, type Controls, type DialogKeys } from '../controls.ts';
import { chosen } from '../screen-state.ts';

/** Typed `sort:` terms would override the choice, so they make way. */
function setSort(controls: Controls, sort: readonly string[]): void {
  const { text, viewText } = controls.state.query;

  controls.dispatch({
    type: 'query',
    changes: { sort, text: withoutSortTerms(text), viewText: withoutSortTerms(viewText) },
  });
}

export function reverseSort(controls: Controls): void {
  setSort(controls, controls.state.list.query.sort.map(reverseKey));
}

function sortBy(controls: Controls): void {
  setSort(controls, [chosen(SORT_CHOICES, controls.state)!.key]);
  show(controls, null);
}

/** Adds the key as the last to be consulted; one that is already there is turned round. */
function thenBy(controls: Controls): void {
  const { key } = chosen(SORT_CHOICES, controls.state)!;
  const { sort } = controls.state.list.query;
  const isSame = (other: string) => other === key || other === reverseKey(key);

  setSort(
    controls,
    sort.some(isSame)
      ? sort.map((other) => (isSame(other) ? reverseKey(other) : other))
      : [key, ...sort],
  );
}

export const SORT_KEYS: DialogKeys = {
  bindings: [
    { keys: ['enter'], hint: 'sort by this', run: sortBy },
    { keys: ['space'], hint: 'then by this', run: thenBy },
    { keys: ['S'], hint: 'reverse', run: reverseSort },
  ],
};
