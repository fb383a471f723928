import { emptyFacts, type Facts, type Need } from '../../engine/fields/facts.ts';
import type { Field } from '../../engine/fields/index.ts';
import type { Progress } from '../../model/progress.ts';
import type { Ref } from '../../model/ref.ts';
import type { Source } from '../source.ts';
import {
  loadAheadBehind,
  loadDescriptions,
  loadDivergence,
  loadLikelyBases,
} from './commit-history.ts';
import type { Loader } from './loader.ts';
import { loadRemoteBranches, loadHead, loadSymbolicEnds, loadWorktrees } from './names.ts';
import {
  loadMailmap,
  loadObjects,
  loadOutlines,
  loadShortIds,
  loadSignatures,
  loadStorage,
  loadWholeObjects,
} from './objects.ts';
import { loadShortNames } from './short-names.ts';

/** In the order of loading: each may read the facts that those before it gave. */
const LOADERS: { readonly [Kind in Need['kind']]: Loader<Kind> } = {
  objects: loadObjects,
  outlines: loadOutlines,
  config: async ({ source }) => ({ config: await source.readConfig() }),
  shallow: async ({ session }) => ({ shallow: new Set(session.shallowCommits()) }),
  head: loadHead,
  'symbolic ends': loadSymbolicEnds,
  worktrees: loadWorktrees,
  'remote branches': loadRemoteBranches,
  'short names': loadShortNames,
  'short ids': loadShortIds,
  'whole objects': loadWholeObjects,
  storage: loadStorage,
  signatures: loadSignatures,
  mailmap: loadMailmap,
  divergence: loadDivergence,
  'ahead-behind': loadAheadBehind,
  'is-base': loadLikelyBases,
  describe: loadDescriptions,
};

/** The work behind `loadFields`. */
export async function factsFor(
  source: Source,
  refs: readonly Ref[],
  fields: readonly Field[],
  progress: Progress,
): Promise<Facts> {
  const { session } = source;
  let facts = emptyFacts(session.now(), session.objects);

  for (const [kind, load] of Object.entries(LOADERS) as [string, Loader][]) {
    const needs = fields.flatMap((field) => field.needs).filter((need) => need.kind === kind);
    const askers = fields.filter((field) => field.needs.some((need) => need.kind === kind));
    if (needs.length === 0) continue;

    facts = {
      ...facts,
      ...(await load({ source, session, refs, facts, fields: askers, needs, progress })),
    };
  }

  return facts;
}
