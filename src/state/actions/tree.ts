// The keys that show and fold the tree.
import { keyFor } from '../input/keymap.ts';
import { folderAtCursor, type ScreenState } from '../screen-state.ts';
import { foldedIn, type TreeEvent } from '../tree.ts';
import type { ListAction } from './list-action.ts';

function needsRefs(state: ScreenState): string | false {
  return state.list.source
    ? `This tab has no tree; ${keyFor(state, 'next-tab')} goes to one that has.`
    : false;
}

function folding(id: string, keys: string[], help: string, type: TreeEvent['type']): ListAction {
  return {
    id,
    keys,
    group: 'Tree',
    help,
    onlyLooks: true,
    unavailable: (state) =>
      needsRefs(state) ||
      (!state.list.tree &&
        `The flat list has no folders; ${keyFor(state, 'tree')} shows the tree.`),
    run: (controls) => controls.dispatch({ type }),
  };
}

function isOnFolder(state: ScreenState, isFolded: boolean): boolean {
  const folder = folderAtCursor(state);

  return folder !== undefined && foldedIn(state).has(folder.name) === isFolded;
}

export const TREE_ACTIONS: readonly ListAction[] = [
  {
    id: 'tree',
    keys: ['t'],
    group: 'Tree',
    help: 'a tree of folders and stacks, or the flat list',
    onlyLooks: true,
    hint: ({ list }) => (list.tree ? 'flat list' : 'tree'),
    unavailable: needsRefs,
    run: (controls) => controls.dispatch({ type: 'toggle tree' }),
  },
  {
    ...folding('fold', ['left', 'h'], 'fold the folder that the cursor is on or in', 'fold'),
    hint: (state) => isOnFolder(state, false) && 'fold',
  },
  {
    ...folding('unfold', ['right', 'l'], 'unfold the folder', 'unfold'),
    hint: (state) => isOnFolder(state, true) && 'unfold',
  },
  {
    ...folding('fold-all', ['z'], 'fold every folder; again to unfold them', 'fold all'),
    hint: () => 'fold all',
  },
];
