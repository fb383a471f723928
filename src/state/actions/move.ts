// The keys that move the cursor, or go to another tab.
import type { Controls } from '../controls.ts';
import type { ScreenState } from '../screen-state.ts';
import type { ListAction } from './list-action.ts';

function movement(
  id: string,
  keys: string[],
  help: string,
  distance: (state: ScreenState) => number,
): ListAction {
  const run = (controls: Controls) =>
    controls.dispatch({ type: 'move', by: distance(controls.state) });

  return { id, keys, group: 'Move', help, onlyLooks: true, distance, run };
}

export const MOVE_ACTIONS: readonly ListAction[] = [
  movement('up', ['up', 'k'], 'up', () => -1),
  movement('down', ['down', 'j'], 'down', () => 1),
  movement('page-up', ['pageup'], 'a page up', (state) => -state.listHeight),
  movement('page-down', ['pagedown'], 'a page down', (state) => state.listHeight),
  movement('top', ['g', 'home'], 'to the top', () => -Infinity),
  movement('bottom', ['G', 'end'], 'to the bottom', () => Infinity),
  {
    id: 'next-tab',
    keys: ['tab'],
    group: 'Move',
    help: 'the next tab',
    onlyLooks: true,
    run: (controls) => controls.dispatch({ type: 'tab', index: controls.state.tab + 1 }),
  },
  {
    id: 'previous-tab',
    keys: ['shift-tab'],
    group: 'Move',
    help: 'the previous tab',
    onlyLooks: true,
    run: (controls) => controls.dispatch({ type: 'tab', index: controls.state.tab - 1 }),
  },
];
