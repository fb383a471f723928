import { isGone, type ReadonlyRepoView } from '../../engine/readonly-repo-view.ts';
import type { Details } from '../../load/details.ts';
import type { FileStat } from '../../model/file-change.ts';
import { authorOf, decodeFrom, messageOf, peel, type GitObject } from '../../model/git-object.ts';
import { displayName, kindOf, shortId, shortName, type Ref } from '../../model/ref.ts';
import { formatDay, formatMoment } from '../../model/time.ts';
import { upstreamOf } from '../../model/upstream.ts';
import { branchOf } from '../../model/worktree.ts';
import { display, printable } from '../../text/printable.ts';
import { formatCount, plural } from '../../text/words.ts';
import { printableSubject } from './cells.ts';
import { labelled } from './entries.ts';
import { describeCommit, explain, lifeOf } from './explain.ts';
import { cutMiddle, paragraph, span, type Line } from './line.ts';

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

function uniqueLines(ref: Ref, { uniqueCommits }: Details, repo: ReadonlyRepoView): Line[] {
  const count = repo.uniqueCommitsOf(ref) ?? 0;
  if (uniqueCommits.length === 0) return [];

  const lines = uniqueCommits.map((oid) => {
    const commit = repo.objects.get(oid);

    return [span(`   ${shortId(oid)} `, 'muted'), span(commit ? printableSubject(commit) : '')];
  });
  const rest =
    count > lines.length
      ? [[span(`   and ${formatCount(count - lines.length)} more`, 'muted')]]
      : [];

  return [
    [],
    [span(` ${plural(count, 'commit exists', 'commits exist')} nowhere else`, 'warn', 'strong')],
    ...lines,
    ...rest,
  ];
}

function diffstatLines(files: readonly FileStat[], base: string, width: number): Line[] {
  if (files.length === 0) return [];

  const sum = (key: 'added' | 'removed') =>
    formatCount(files.reduce((total, file) => total + file[key], 0));
  const lines = files
    .slice(0, MOST_LINES)
    .map(({ path, renamedFrom, added, removed, binary }) => [
      ...(binary
        ? [span('binary'.padStart(14), 'muted')]
        : [span(`+${added}`.padStart(8), 'good'), span(`-${removed}`.padStart(6), 'bad')]),
      ...cutMiddle(
        [span(`  ${renamedFrom === null ? '' : `${display(renamedFrom)} → `}${display(path)}`)],
        width - 15,
      ),
    ]);
  const heading = `Against ${base}: ${plural(files.length, 'file')}, +${sum('added')} -${sum('removed')}`;

  return [[], ...paragraph(heading, width, 'strong'), ...lines];
}

/** `details` is null while the history is still being read. */
export function detailLines(
  ref: Ref,
  details: Details | null,
  repo: ReadonlyRepoView,
  width: number,
): Line[] {
  const facts: Fact[] = [
    ['Status', explain(ref, repo) || 'Checking…'],
    ...(details ? storyFacts(ref, details, repo) : []),
    ...objectFacts(ref, repo),
    ...surroundingFacts(ref, repo),
  ];

  return [
    ...facts.flatMap(([label, text]) =>
      text ? labelled(span(` ${label}`, 'muted'), text, width) : [],
    ),
    ...(details ? uniqueLines(ref, details, repo) : []),
    ...diffstatLines(details?.story?.diffstat ?? [], repo.snapshot.base.label, width),
  ];
}
