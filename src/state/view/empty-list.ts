import { activeExclusions } from '../../engine/query/query.ts';
import { keyFor } from '../keymap.ts';
import type { ScreenState } from '../screen-state.ts';

const NOTHING_YET = {
  branches: 'No local branches.',
  remotes: 'No remote-tracking branches.',
  tags: 'No tags.',
  all: 'No refs yet.',
};

/** Why there are no rows, and which key helps. */
export function explainEmptyList(state: ScreenState): string {
  const { list, query, activity, repo } = state;
  const press = (action: string, effect: string) => `Press ${keyFor(state, action)} to ${effect}.`;

  if (list.isPending) return activity ?? 'Not every ref has been checked yet.';
  if (repo.snapshot.refs.length === 0) return 'No refs yet: the first commit will make one.';
  if (list.pool.length === 0)
    return `${NOTHING_YET[list.query.scope]} ${press('next-tab', 'see other refs')}`;
  if (query.text.trim() !== '') return `Nothing matches. ${press('back', 'clear the query')}`;
  if (query.landed !== 'any')
    return `${query.landed === 'yes' ? 'Nothing' : 'Everything'} here has landed. ${press('merged', 'see the rest')}`;
  if (activeExclusions(query).length > 0)
    return `Nothing is left to show. ${press('exclusions', 'see what is excluded')}`;

  return `Nothing matches. ${press('next-tab', 'see other refs')}`;
}
