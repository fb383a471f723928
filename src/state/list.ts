import { filterRefs, Needs, needsOf, unanswerable } from '../engine/query/filter.ts';
import { FuzzySearch } from '../engine/query/fuzzy.ts';
import { compileQuery, EVERYTHING, type CompiledQuery, type Query } from '../engine/query/query.ts';
import { fuzzyWordsOf, termsOfKind, type Term } from '../engine/query/term.ts';
import type { Ref } from '../model/ref.ts';
import type { Findings } from './findings.ts';

/** What the query selects, as far as that is known. */
export interface List {
  readonly query: CompiledQuery;
  /** The real matches, then the close ones. */
  readonly rows: readonly Ref[];
  readonly realCount: number;
  /** All that the query chooses from. */
  readonly pool: readonly Ref[];
  /** What passes every term but the fuzzy words; close matches are sought among these. */
  readonly candidates: readonly Ref[];
  readonly problems: readonly string[];
  /** Some terms cannot be judged yet, so the rows are not final. */
  readonly isPending: boolean;
  readonly isOrdered: boolean;
}

export const NO_LIST: List = {
  query: compileQuery(EVERYTHING),
  rows: [],
  realCount: 0,
  pool: [],
  candidates: [],
  problems: [],
  isPending: true,
  isOrdered: false,
};

export interface CloseMatches {
  readonly candidates: readonly Ref[];
  readonly words: string;
  readonly refs: readonly Ref[];
}

interface Step {
  readonly result: readonly Ref[];
  /** How much had been loaded when it was made. */
  readonly version: number;
}

const FINAL = -1;
const MOST_PER_SOURCE = 12;

/** Problems are looked for in the background, so the answer to this may grow at any time. */
function asksAboutDamage(terms: readonly Term[]): boolean {
  return termsOfKind(terms, 'is').some(({ state }) => state === 'broken');
}

/**
 * Makes the list, within one key's time. It goes term by term and remembers each step, so typing
 * redoes only the last term.
 */
export class ListMaker {
  #steps = new WeakMap<readonly Ref[], Map<string, Step>>();
  #findings: Findings | undefined;
  #search: FuzzySearch | undefined;

  /** `version` changes whenever more has been loaded. */
  make(wanted: Query, findings: Findings, version: number, close: CloseMatches | null): List {
    if (findings !== this.#findings) this.#steps = new WeakMap();
    this.#findings = findings;

    const { repo } = findings;
    const query = compileQuery(wanted);
    const ordered = findings.ordered(query);
    const inScope = ordered ?? findings.inScope(query);
    const isPending =
      !findings.hasLoadedTerms(query) || (query.scope === 'all' && !repo.snapshot.isComplete);
    const pool = query.showsRoots
      ? this.#step(inScope, 'roots', () => repo.snapshot.roots.concat(inScope))
      : inScope;

    const isUsable = (term: Term) =>
      unanswerable([term], repo).length === 0 &&
      (term.kind !== 'relation' || repo.revisions.has(term.revision));
    const exact = query.terms.filter(
      (term) => isUsable(term) && (term.kind !== 'fuzzy' || term.negated),
    );
    const related = exact.filter((term) => term.kind === 'relation');
    const groups = [
      ...exact.filter((term) => term.kind !== 'relation').map((term) => [term]),
      ...(related.length > 0 ? [related] : []),
    ];

    const candidates = groups.reduce((refs, terms) => {
      const isFinal =
        terms.every((term) => needsOf(term) === Needs.names) ||
        (!isPending && !asksAboutDamage(terms));
      const key = JSON.stringify([terms, query.ignoreCase]);

      return this.#step(
        refs,
        key,
        () => filterRefs(refs, terms, repo, query.ignoreCase),
        isFinal ? FINAL : version,
      );
    }, pool);

    const words = fuzzyWordsOf(query.terms);
    const ranked = words.length > 0 ? this.#searchIn(candidates).find(words) : candidates;
    const real = ranked.length > wanted.count ? ranked.slice(0, wanted.count) : ranked;
    const hasClose =
      close?.candidates === candidates && close.words === words.join(' ') && close.refs.length > 0;

    return {
      query,
      rows: hasClose ? real.concat(close.refs).slice(0, wanted.count) : real,
      realCount: real.length,
      pool,
      candidates,
      problems: [...query.problems, ...unanswerable(query.terms, repo)],
      isPending,
      isOrdered: ordered !== undefined,
    };
  }

  #searchIn(refs: readonly Ref[]): FuzzySearch {
    if (this.#search?.refs !== refs) this.#search = new FuzzySearch(refs);

    return this.#search;
  }

  /** An unchanged result stays the same array, so that nothing downstream is made again. */
  #step(
    source: readonly Ref[],
    key: string,
    compute: () => readonly Ref[],
    version = FINAL,
  ): readonly Ref[] {
    const steps = this.#steps.get(source) ?? new Map<string, Step>();
    const earlier = steps.get(key);
    const fresh = earlier?.version === version ? earlier.result : compute();
    const isSame =
      earlier?.result.length === fresh.length &&
      (fresh === earlier.result || fresh.every((ref, index) => ref === earlier.result[index]));
    const result = isSame ? earlier.result : fresh;

    steps.delete(key);
    steps.set(key, { result, version });
    if (steps.size > MOST_PER_SOURCE) steps.delete(steps.keys().next().value!);
    this.#steps.set(source, steps);

    return result;
  }
}
