// What the details say about a ref, each fact under a label.
import { isGone, type ReadonlyRepoView } from '../engine/readonly-repo-view.ts';
import type { Details } from '../load/details.ts';
import { authorOf, decodeFrom, messageOf, peel, type GitObject } from '../model/git-object.ts';
import { displayName, kindOf, shortName, type Ref } from '../model/ref.ts';
import { formatDay, formatMoment } from '../model/time.ts';
import { upstreamOf } from '../model/upstream.ts';
import { branchOf } from '../model/worktree.ts';
import { display, printable } from '../text/printable.ts';
import { formatCount, plural } from '../text/words.ts';
import { printableSubject } from './cells.ts';
import { describeCommit, explain, lifeOf } from './explain.ts';

const MOST_LINES = 500;

type Fact = readonly [label: string, text: string | null | undefined | false];

function printableLines(text: string): string {
  return text.trimEnd().split(/\r?\n/, MOST_LINES).map(printable).join('\n');
}

function describeAuthor(object: GitObject): string | undefined {
  const author = authorOf(object);

  return (
    author &&
    `${printable(decodeFrom(object, `${author.name} <${author.email}>`))}, ${formatMoment(author.time)}`
  );
}

function objectFacts({ oid }: Ref, repo: ReadonlyRepoView): Fact[] {
  const object = oid === null ? null : repo.objects.get(oid);
  if (!object || oid === null) return [['Object', oid]];
  if (object.type === 'commit')
    return [
      ['Commit', `${oid}\n${printableSubject(object)}`],
      ['Author', describeAuthor(object)],
    ];
  if (object.type !== 'tag') return [['Object', `${object.type} ${oid}`]];

  const target = peel(repo.objects, oid);
  const type = repo.objects.get(target)?.type;

  return [
    ['Tag', oid],
    ['Tagger', describeAuthor(object)],
    [
      'Target',
      type === 'commit'
        ? `commit ${describeCommit(target, repo)}`
        : `${type ?? 'missing object'} ${target}`,
    ],
    ['Message', printableLines(decodeFrom(object, messageOf(object)))],
  ];
}

function describeUpstream(ref: Ref, repo: ReadonlyRepoView): string | null {
  const upstream = upstreamOf(repo.snapshot.config, ref.name);
  if (!upstream) return kindOf(ref.name) === 'branch' ? 'none' : null;

  const name = upstream.tracking
    ? displayName(upstream.tracking)
    : `${display(upstream.name)} on ${display(upstream.remote)}`;
  const distance = repo.upstreamDistanceOf(ref);
  if (isGone(ref, repo.snapshot)) return `${name}, which is gone`;

  return distance
    ? `${name}: ${formatCount(distance.ahead)} ahead, ${formatCount(distance.behind)} behind`
    : name;
}

function surroundingFacts(ref: Ref, repo: ReadonlyRepoView): Fact[] {
  const { config, worktrees } = repo.snapshot;
  const places = worktrees.filter(
    (worktree) => !worktree.isBare && branchOf(worktree) === ref.name,
  );
  const description =
    kindOf(ref.name) === 'branch' && config.get(`branch.${shortName(ref.name)}.description`);

  return [
    ['Upstream', describeUpstream(ref, repo)],
    ['Worktree', places.map(({ path }) => display(path)).join('\n')],
    ['Protected', repo.protection(ref.name)],
    ['Description', description && description.trimEnd().split('\n').map(display).join('\n')],
  ];
}

function storyFacts(ref: Ref, { story }: Details, repo: ReadonlyRepoView): Fact[] {
  const distance = repo.distanceOf(ref);
  const hasBegun = story?.firstCommitTime && story.ownCommits > 0;
  const life = story && lifeOf(ref, story, repo);

  return [
    [
      'Base',
      distance &&
        `${formatCount(distance.ahead)} ahead of ${repo.snapshot.base.label}, ${formatCount(distance.behind)} behind`,
    ],
    [
      'Began',
      hasBegun
        ? `${formatDay(story.firstCommitTime)}${story.forkedAt ? `, from ${describeCommit(story.forkedAt, repo)}` : ''}`
        : null,
    ],
    [
      'Lived',
      hasBegun ? `${life ?? 'under a minute'}, with ${plural(story.ownCommits, 'commit')}` : null,
    ],
  ];
}

/** `details` is null while the history is still being read. */
export function factsOf(ref: Ref, details: Details | null, repo: ReadonlyRepoView) {
  const facts: Fact[] = [
    ['Status', explain(ref, repo) || 'Checking…'],
    ...(details ? storyFacts(ref, details, repo) : []),
    ...objectFacts(ref, repo),
    ...surroundingFacts(ref, repo),
  ];

  return facts.flatMap(([label, text]) => (text ? { label, text } : []));
}
