import { reachabilityTest, type ReachabilityFilter } from '../../engine/graph/reachability.ts';
import { isLiteralPattern, refPatternMatcher } from '../../engine/ref-pattern.ts';
import { commitOf, taggedObject, type Objects } from '../../model/git-object.ts';
import { literalPrefixOf } from '../../model/glob.ts';
import type { ObjectId, Ref } from '../../model/ref.ts';
import { brokenRule, isRootRef } from '../../model/ref-name.ts';
import type { RefRange } from '../../repo/repository.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import type { Session } from '../session.ts';
import type { Source } from '../source.ts';

export type CommitFilters = Readonly<Record<keyof ReachabilityFilter, readonly ObjectId[]>>;

/** The filters of `git for-each-ref`. */
export interface Selection {
  readonly patterns: readonly Bytes[];
  readonly excludes: readonly Bytes[];
  readonly startAfter?: Bytes;
  readonly ignoreCase: boolean;
  readonly includeRootRefs: boolean;
  readonly pointsAt: readonly ObjectId[];
  readonly commits: CommitFilters;
}

export type Warn = (message: string) => void;

/** The folder that an exclusion removes whole, if there is one. */
function excludedFolder(pattern: Bytes): Bytes[] {
  const folder = `${pattern.replace(/\/(?:\*\*)?$/, '')}/`;

  return pattern !== '' && isLiteralPattern(folder) ? [folder] : [];
}

/** What lies outside the range cannot match, so it is never read. */
function rangeOf({ patterns, excludes, ignoreCase }: Selection): RefRange {
  return {
    prefixes: patterns.length === 0 || ignoreCase ? undefined : patterns.map(literalPrefixOf),
    skip: excludes.flatMap(excludedFolder),
  };
}

/** Git passes over a dangling symbolic ref in silence, and other broken refs with a warning. */
function isSound({ name, oid, target }: Ref, warn: Warn): boolean {
  const rule = brokenRule(name, { allowOneLevel: true });

  if (rule !== null) warn(`ignoring '${display(name)}': ${rule}`);
  else if (oid === null && target === undefined)
    warn(`ignoring broken ref ${display(name)}; see 'refs-tui verify'`);

  return rule === null && oid !== null;
}

async function readMatching(source: Source, selection: Selection, warn: Warn) {
  const { patterns, excludes, startAfter = '' } = selection;
  const isIncluded = patterns.length === 0 ? () => true : refPatternMatcher(patterns, selection);
  const isExcluded = refPatternMatcher(excludes, selection);
  const roots = selection.includeRootRefs ? await source.readRootRefs() : [];

  return roots
    .filter((ref) => isRootRef(ref.name))
    .concat(await source.session.repository.readRefs(rangeOf(selection)))
    .filter(
      (ref) =>
        ref.name > startAfter &&
        isIncluded(ref.name) &&
        !isExcluded(ref.name) &&
        isSound(ref, warn),
    );
}

/** An object, and each one that it leads to through tags. */
function tagChain(objects: Objects, oid: ObjectId): ObjectId[] {
  const chain = new Set([oid]);

  for (const link of chain) {
    const object = objects.get(link);
    if (object?.type === 'tag') chain.add(taggedObject(object) ?? link);
  }

  return [...chain];
}

async function keepPointingAt(session: Session, refs: Ref[], ids: readonly ObjectId[]) {
  if (ids.length === 0) return refs;
  await session.loadObjects(refs.map((ref) => ref.oid));

  // A ref whose object is missing stays, so that the listing fails there, as git's does.
  return refs.filter(
    ({ oid }) =>
      !session.objects.get(oid!) ||
      tagChain(session.objects, oid!).some((link) => ids.includes(link)),
  );
}

async function keepReachable(session: Session, refs: Ref[], commits: CommitFilters) {
  const named = Object.values(commits).flat();
  if (named.length === 0) return refs;

  const graph = await session.loadGraph([...named, ...refs.map((ref) => ref.oid)]);
  const indexesOf = (ids: readonly ObjectId[]) => ids.map((oid) => graph.indexOf(oid));
  const passes = reachabilityTest(graph, {
    merged: indexesOf(commits.merged),
    noMerged: indexesOf(commits.noMerged),
    contains: indexesOf(commits.contains),
    noContains: indexesOf(commits.noContains),
  });

  return refs.filter((ref) => passes(graph.indexOf(commitOf(session.objects, ref.oid))));
}

/** The sound refs that pass every filter, sorted by name. */
export async function selectRefs(source: Source, selection: Selection, warn: Warn): Promise<Ref[]> {
  const { session } = source;
  const matching = await readMatching(source, selection, warn);
  const pointing = await keepPointingAt(session, matching, selection.pointsAt);

  return keepReachable(session, pointing, selection.commits);
}
