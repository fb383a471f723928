import { isGone, type Knowledge } from '../../engine/query/knowledge.ts';
import type { FileStat } from '../../model/file-change.ts';
import { authorOf, decodeFrom, messageOf, peel, type GitObject } from '../../model/git-object.ts';
import { display, printable } from '../../model/printable.ts';
import { displayName, kindOf, shortId, shortName, type Ref } from '../../model/ref.ts';
import { formatDay, formatMoment } from '../../model/time.ts';
import { upstreamOf } from '../../model/upstream.ts';
import { formatCount, plural } from '../../model/words.ts';
import { branchOf } from '../../model/worktree.ts';
import type { Details } from '../../operations/details.ts';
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

function objectFacts({ oid }: Ref, knowledge: Knowledge): Fact[] {
  const object = oid === null ? null : knowledge.objects.get(oid);
  if (!object || oid === null) return [['Object', oid]];
  if (object.type === 'commit')
    return [
      ['Commit', `${oid}\n${printableSubject(object)}`],
      ['Author', describeAuthor(object)],
    ];
  if (object.type !== 'tag') return [['Object', `${object.type} ${oid}`]];

  const target = peel(knowledge.objects, oid);
  const type = knowledge.objects.get(target)?.type;

  return [
    ['Tag', oid],
    ['Tagger', describeAuthor(object)],
    [
      'Target',
      type === 'commit'
        ? `commit ${describeCommit(target, knowledge)}`
        : `${type ?? 'missing object'} ${target}`,
    ],
    ['Message', printableLines(decodeFrom(object, messageOf(object)))],
  ];
}

function describeUpstream(ref: Ref, knowledge: Knowledge): string | null {
  const upstream = upstreamOf(knowledge.snapshot.config, ref.name);
  if (!upstream) return kindOf(ref.name) === 'branch' ? 'none' : null;

  const name = upstream.tracking
    ? displayName(upstream.tracking)
    : `${display(upstream.name)} on ${display(upstream.remote)}`;
  const distance = knowledge.upstreamDistanceOf(ref);
  if (isGone(ref, knowledge.snapshot)) return `${name}, which is gone`;

  return distance
    ? `${name}: ${formatCount(distance.ahead)} ahead, ${formatCount(distance.behind)} behind`
    : name;
}

function surroundingFacts(ref: Ref, knowledge: Knowledge): Fact[] {
  const { config, worktrees } = knowledge.snapshot;
  const places = worktrees.filter(
    (worktree) => !worktree.isBare && branchOf(worktree) === ref.name,
  );
  const description =
    kindOf(ref.name) === 'branch' && config.get(`branch.${shortName(ref.name)}.description`);

  return [
    ['Upstream', describeUpstream(ref, knowledge)],
    ['Worktree', places.map(({ path }) => display(path)).join('\n')],
    ['Protected', knowledge.protection(ref.name)],
    ['Description', description && description.trimEnd().split('\n').map(display).join('\n')],
  ];
}

function storyFacts(ref: Ref, { story }: Details, knowledge: Knowledge): Fact[] {
  const distance = knowledge.distanceOf(ref);
  const hasBegun = story?.firstCommitTime && story.ownCommits > 0;
  const life = story && lifeOf(ref, story, knowledge);

  return [
    [
      'Base',
      distance &&
        `${formatCount(distance.ahead)} ahead of ${knowledge.snapshot.base.label}, ${formatCount(distance.behind)} behind`,
    ],
    [
      'Began',
      hasBegun
        ? `${formatDay(story.firstCommitTime)}${story.forkedAt ? `, from ${describeCommit(story.forkedAt, knowledge)}` : ''}`
        : null,
    ],
    [
      'Lived',
      hasBegun ? `${life ?? 'under a minute'}, with ${plural(story.ownCommits, 'commit')}` : null,
    ],
  ];
}

function uniqueLines(ref: Ref, { uniqueCommits }: Details, knowledge: Knowledge): Line[] {
  const count = knowledge.uniqueCommitsOf(ref) ?? 0;
  if (uniqueCommits.length === 0) return [];

  const lines = uniqueCommits.map((oid) => {
    const commit = knowledge.objects.get(oid);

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
  knowledge: Knowledge,
  width: number,
): Line[] {
  const facts: Fact[] = [
    ['Status', explain(ref, knowledge) || 'Checking…'],
    ...(details ? storyFacts(ref, details, knowledge) : []),
    ...objectFacts(ref, knowledge),
    ...surroundingFacts(ref, knowledge),
  ];

  return [
    ...facts.flatMap(([label, text]) =>
      text ? labelled(span(` ${label}`, 'muted'), text, width) : [],
    ),
    ...(details ? uniqueLines(ref, details, knowledge) : []),
    ...diffstatLines(details?.story?.diffstat ?? [], knowledge.snapshot.base.label, width),
  ];
}
