import { toBytes, toText } from '../../model/bytes.ts';
import {
  authorOf,
  commitOf,
  creationTime,
  decodeFrom,
  DEEPEST_TAG,
  taggedObject,
} from '../../model/git-object.ts';
import { display } from '../../model/printable.ts';
import { kindOf, shortName, type Ref } from '../../model/ref.ts';
import { remotesOf } from '../../model/upstream.ts';
import { hasLanded } from '../../model/verdict.ts';
import { reachabilityTest } from '../graph/reachability.ts';
import { nameGlob } from '../name-glob.ts';
import { fuzzyTest } from './fuzzy.ts';
import { commitIndexOf, damageOf, isGone, type Knowledge } from './knowledge.ts';
import {
  RELATIONS,
  termsOfKind,
  type Condition,
  type Relation,
  type State,
  type Term,
} from './term.ts';

/** Undefined where it is not known, or does not apply; then neither a term nor its negation holds. */
type Test = (ref: Ref) => boolean | undefined;

const FILTER_FIELDS = {
  merged: 'merged',
  'no-merged': 'noMerged',
  contains: 'contains',
  'no-contains': 'noContains',
} as const;

/** What must be loaded for a ref before a term can be judged; each level includes the ones before. */
export const Needs = { names: 0, objects: 1, graph: 2, verdicts: 3 } as const;
export type Needs = (typeof Needs)[keyof typeof Needs];

export function needsOf(term: Term): Needs {
  if (term.kind === 'relation') return term.relation === 'points-at' ? Needs.objects : Needs.graph;
  if (term.kind === 'is' && term.state === 'landed') return Needs.verdicts;

  const readsObject =
    term.kind === 'author' ||
    term.kind === 'age' ||
    (term.kind === 'is' && term.state === 'broken');

  return readsObject ? Needs.objects : Needs.names;
}

/** The terms that cannot be judged in this repository, each with its reason. */
export function unanswerable(
  terms: readonly Term[],
  { revisions, objects, snapshot }: Knowledge,
): string[] {
  return terms.flatMap((term) => {
    if (term.kind === 'author' && term.who === 'me' && !snapshot.config.get('user.email')) {
      return "'author:me' needs user.email in git's config";
    }
    if (term.kind !== 'relation') return [];

    const oid = revisions.get(term.revision);
    if (oid === null) return `unknown revision '${display(term.revision)}'`;

    const lacksCommit =
      oid !== undefined && term.relation !== 'points-at' && !commitOf(objects, oid);

    return lacksCommit ? `'${display(term.revision)}' is not a commit` : [];
  });
}

function stateTest(state: State, knowledge: Knowledge): Test {
  switch (state) {
    case 'gone':
      return (ref) => isGone(ref, knowledge.snapshot);
    case 'protected':
      return (ref) => knowledge.protection(ref.name) !== null;
    case 'broken':
      return (ref) => damageOf(ref, knowledge) !== undefined;
    case 'landed':
      return (ref) => {
        const verdict = knowledge.verdictOf(ref);

        return verdict && hasLanded(verdict);
      };
    default:
      return (ref) => kindOf(ref.name) === state;
  }
}

/** Several revisions of one relation combine as they do in `git for-each-ref`. */
function relationTest(
  relation: Relation,
  revisions: readonly string[],
  knowledge: Knowledge,
): Test {
  const { objects, graph } = knowledge;
  const ids = revisions.map((revision) => knowledge.revisions.get(revision) ?? null);

  if (relation === 'points-at') {
    return ({ oid }) => {
      for (let current = oid, depth = 0; current !== null && depth < DEEPEST_TAG; depth++) {
        if (ids.includes(current)) return true;

        const object = objects.get(current);
        current = (object?.type === 'tag' && taggedObject(object)) || null;
      }

      return false;
    };
  }

  const commits = ids.map((oid) => commitIndexOf(oid, knowledge));
  if (commits.includes(-1)) return () => undefined;

  const holds = reachabilityTest(graph, {
    merged: [],
    noMerged: [],
    contains: [],
    noContains: [],
    [FILTER_FIELDS[relation]]: commits,
  });

  return ({ oid }) => {
    const commit = commitIndexOf(oid, knowledge);

    return commit < 0 ? undefined : holds(commit);
  };
}

function authorTest(who: string, { objects, snapshot }: Knowledge): Test {
  const ownAddress = snapshot.config.get('user.email')?.toLowerCase();
  const wanted = who.toLowerCase();

  return ({ oid }) => {
    const object = oid === null ? undefined : objects.get(oid);
    const author = object && authorOf(object);
    if (!author) return undefined;
    if (who === 'me') return author.email.toLowerCase() === ownAddress;

    return `${decodeFrom(object, author.name)} <${toText(author.email)}>`
      .toLowerCase()
      .includes(wanted);
  };
}

function testOf(condition: Condition, knowledge: Knowledge, ignoreCase: boolean): Test {
  switch (condition.kind) {
    case 'fuzzy':
      return fuzzyTest(condition.word);
    case 'substring': {
      const fold = (bytes: string) => (ignoreCase ? toText(bytes).toLowerCase() : bytes);
      const wanted = fold(toBytes(condition.word));

      return ({ name }) => fold(shortName(name)).includes(wanted);
    }
    case 'glob': {
      const remotes = remotesOf(knowledge.snapshot.config);
      const globs = condition.globs.map((glob) => nameGlob(glob, { remotes, ignoreCase }));

      return ({ name }) => globs.some((matches) => matches(name));
    }
    case 'after':
      return ({ name }) => name > condition.name;
    case 'is':
      return stateTest(condition.state, knowledge);
    case 'relation':
      return relationTest(condition.relation, [condition.revision], knowledge);
    case 'author':
      return authorTest(condition.who, knowledge);
    case 'age':
      return ({ oid }) => {
        const object = oid === null ? undefined : knowledge.objects.get(oid);
        const time = object && creationTime(object);

        return time ? knowledge.now - time > condition.seconds === condition.older : undefined;
      };
  }
}

/** The refs for which every term holds, in the order given. */
export function filterRefs(
  refs: readonly Ref[],
  terms: readonly Term[],
  knowledge: Knowledge,
  ignoreCase = false,
): readonly Ref[] {
  const related = termsOfKind(terms, 'relation').filter((term) => !term.negated);
  let kept = refs;

  for (const term of terms) {
    if (term.kind === 'relation' && !term.negated) continue;

    const test = testOf(term, knowledge, ignoreCase);
    const wanted = !term.negated;
    kept = kept.filter((ref) => test(ref) === wanted);
  }

  for (const relation of RELATIONS) {
    const revisions = related
      .filter((term) => term.relation === relation)
      .map((term) => term.revision);
    if (revisions.length > 0) kept = kept.filter(relationTest(relation, revisions, knowledge));
  }

  return kept;
}
