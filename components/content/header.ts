import { cutMiddle, span, widthOfLine, type Line } from '../../src/display/span.ts';
import type { Scope } from '../../src/engine/query/query.ts';
import {
  ARCHIVE,
  BRANCHES,
  displayName,
  endOfPrefix,
  lowerBound,
  REMOTES,
  shortId,
  TAGS,
} from '../../src/model/ref.ts';
import { oidOf } from '../../src/model/ref-value.ts';
import type { Snapshot } from '../../src/model/snapshot.ts';
import { branchOf } from '../../src/model/worktree.ts';
import {
  tabsOf,
  type ScreenRepo,
  type ScreenState,
  type Tab,
} from '../../src/state/screen-state.ts';
import { formatCount, plural } from '../../src/text/words.ts';

function countIn(scope: Scope, { refs, isComplete }: Snapshot): string {
  const under = (prefix: string) =>
    lowerBound(refs, endOfPrefix(prefix)) - lowerBound(refs, prefix);
  if (scope !== 'all')
    return formatCount(under({ branches: BRANCHES, remotes: REMOTES, tags: TAGS }[scope]));

  return isComplete ? formatCount(refs.length - under(ARCHIVE)) : '…';
}

function countOf({ scope, viewText, source }: Tab, repo: ScreenRepo): string | undefined {
  if (source) return source.count && formatCount(source.count(repo));

  return viewText ? undefined : countIn(scope, repo.snapshot);
}

function whereabouts({ worktrees }: Snapshot): string {
  const here = worktrees.find(({ isCurrent }) => isCurrent);
  if (!here || here.isBare) return 'bare';

  const branch = branchOf(here);

  return branch === null
    ? `detached at ${shortId(oidOf(here.head) ?? '?')}`
    : `on ${displayName(branch)}`;
}

/** The parts of the top line, in as much detail as the width allows. A tab that has no room is empty. */
export function headerOf(state: ScreenState) {
  const { repo, tab, title, problems, size } = state;
  const { snapshot } = repo;
  const alarm: Line =
    problems.length > 0
      ? [
          span(`  ${plural(problems.length, 'problem')}`, 'bad'),
          span(size.columns >= 100 ? ' (is:broken)' : '', 'muted'),
        ]
      : [];
  const room = size.columns - widthOfLine(alarm) - 1;

  const tabsWith = (showsCounts: boolean, showsOthers: boolean) =>
    tabsOf(state).map((each, index): Line => {
      const count = showsCounts ? countOf(each, repo) : undefined;
      const label = count === undefined ? ` ${each.title} ` : ` ${each.title} ${count} `;

      if (index === tab) return [span(label, 'chosen')];

      return showsOthers ? [span(label, 'muted')] : [];
    });
  const tabs =
    [tabsWith(true, true), tabsWith(false, true)].find(
      (choice) => widthOfLine(choice.flat()) <= room,
    ) ?? tabsWith(true, false);

  const left = room - widthOfLine(tabs.flat()) - 2;
  const place = [span(` ${title}`, 'strong'), span(`  ${whereabouts(snapshot)}`, 'muted')];
  const named = [span(' refs-tui ', 'accent', 'strong'), ...place];
  const lead = widthOfLine(named) <= left ? named : cutMiddle(place, left);

  return { lead: left < 10 ? [span(' ')] : [...lead, span('  ')], tabs, alarm };
}
