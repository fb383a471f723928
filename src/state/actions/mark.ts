// The keys that mark rows.
import { hasMarks, needsRowOrFolder, needsSureList } from './availability.ts';
import type { ListAction } from './list-action.ts';

export const MARK_ACTIONS: readonly ListAction[] = [
  {
    id: 'mark',
    keys: ['space'],
    group: 'Mark',
    help: 'mark or unmark a ref or a folder, and move down',
    hint: (state) => !state.range && !(hasMarks(state) && state.size.columns < 60) && 'mark',
    unavailable: needsRowOrFolder,
    run(controls) {
      const by = controls.state.range ? 0 : 1;
      controls.dispatch({ type: 'mark one' });
      controls.dispatch({ type: 'move', by });
    },
  },
  {
    id: 'mark-range',
    keys: ['v'],
    group: 'Mark',
    help: 'begin or end marking a range',
    hint: (state) => state.range !== null && 'end range',
    unavailable: needsSureList,
    run: (controls) => controls.dispatch({ type: 'mark range' }),
  },
  {
    id: 'mark-all',
    keys: ['a'],
    group: 'Mark',
    help: 'mark all that are shown; again to unmark them',
    hint: ({ list }) => list.realCount < list.pool.length && 'all',
    unavailable: needsSureList,
    run: (controls) => controls.dispatch({ type: 'mark all' }),
  },
];
