import { reverseKey } from '../../engine/query/order-key.ts';
import { withoutSortTerms } from '../../engine/query/parse-terms.ts';
import { padEnd } from '../../text/width.ts';
import { show, type Controls } from '../controls.ts';
import { span } from '../view/line.ts';
import { describeSort, SORT_CHOICES } from '../view/sort-words.ts';
import { chosen, type Dialog } from './dialog.ts';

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

export function sortDialog(): Dialog {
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

  return {
    panel: ({ list }) => ({
      title: `Sort: ${describeSort(list.query.sort)}`,
      body: SORT_CHOICES.map(({ key, forward }) => [
        span(padEnd(key.replace('-', ''), 12)),
        span(forward, 'muted'),
      ]),
      isMenu: true,
    }),
    bindings: () => [
      { keys: ['enter'], hint: 'sort by this', run: sortBy },
      { keys: ['space'], hint: 'then by this', run: thenBy },
      { keys: ['S'], hint: 'reverse', run: reverseSort },
    ],
  };
}
