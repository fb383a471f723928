import { branchNameOf } from '../../engine/name-glob.ts';
import { FuzzySearch } from '../../engine/query/fuzzy.ts';
import type { ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import { BRANCHES, kindOf, refsUnder, REMOTES, shortName, type RefName } from '../../model/ref.ts';
import { remotesOf, upstreamOf } from '../../model/upstream.ts';
import { toBytes } from '../../text/bytes.ts';
import { beginChange, withFreshRepo } from '../changes/change.ts';
import { show, tell, type Controls } from '../controls.ts';
import { fieldWith } from '../input/text-field.ts';
import { chosen, targetsOf } from '../screen-state.ts';
import type { UpstreamDialog } from './dialog.ts';

const MOST_CHOICES = 200;

/** Null drops the upstream. */
export type UpstreamChoice = RefName | null;

export function openUpstream(controls: Controls): void {
  const names = targetsOf(controls.state);
  if (!names.some((name) => kindOf(name) === 'branch'))
    return tell(controls, 'plain', 'Only a local branch has an upstream; choose one of those.');

  withFreshRepo(controls, 'Checking', (_, { session }) => {
    session.repository.usingGit('changing an upstream');
    show(controls, { kind: 'upstream', names, field: fieldWith('') });
  });
}

/** With nothing typed, the likely ones come first: the same name on a server, then none at all. */
export function upstreamChoices(
  names: readonly RefName[],
  typed: string,
  { snapshot: { refs, config } }: ReadonlyRepoView,
): UpstreamChoice[] {
  const own = new Set(names);
  const candidates = [REMOTES, BRANCHES]
    .flatMap((prefix) => refsUnder(refs, prefix))
    .filter(({ name, target }) => target === undefined && !own.has(name));
  const matches = typed === '' ? candidates : new FuzzySearch(candidates).find([typed]);
  const others = matches.slice(0, MOST_CHOICES).map(({ name }) => name);

  if (typed !== '') {
    const exact = candidates.filter(({ name }) => shortName(name) === toBytes(typed));

    return [...new Set([...exact.map(({ name }) => name), ...others])];
  }

  const remotes = remotesOf(config);
  const upstreams = names.flatMap((name) => upstreamOf(config, name) ?? []);
  const namesakes = (names.length === 1 ? candidates : [])
    .map(({ name }) => name)
    .filter((name) => branchNameOf(name, remotes) === shortName(names[0]!))
    .filter((name) => name !== upstreams[0]?.tracking);

  return [...new Set([...namesakes, ...(upstreams.length > 0 ? [null] : []), ...others])];
}

export function chooseUpstream(
  controls: Controls,
  dialog: UpstreamDialog,
  choices: readonly UpstreamChoice[],
): void {
  const upstream = chosen(choices, controls.state);
  if (upstream === undefined)
    return tell(controls, 'plain', 'No branch matches; fetch or push it first, or type less.');

  beginChange(controls, { kind: 'upstream', names: dialog.names, upstream }, dialog);
}
