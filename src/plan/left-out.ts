// Leaving rows out of a plan. The rest is planned again, since a ref that stays keeps its commits.
import type { RefName } from '../model/ref.ts';
import type { Intent } from './intent.ts';

/** The intent without the refs that are left out. An undo names none: see `goalWithout`. */
export function narrowed<Kind extends Intent>(intent: Kind): Kind {
  const leftOut = new Set(intent.leftOut);
  const stays = (name: RefName) => !leftOut.has(name);
  const request: Intent = intent;

  if (leftOut.size === 0) return intent;
  if ('names' in request) return { ...intent, names: request.names.filter(stays) };
  if ('refs' in request) return { ...intent, refs: request.refs.filter(({ name }) => stays(name)) };
  if ('renames' in request)
    return { ...intent, renames: request.renames.filter(({ from }) => stays(from)) };
  if ('updates' in request)
    return { ...intent, updates: request.updates.filter(({ name }) => stays(name)) };

  return intent;
}
