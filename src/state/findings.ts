import { Needs, needsOf } from '../engine/query/filter.ts';
import { refsInScope, type CompiledQuery } from '../engine/query/query.ts';
import type { Term } from '../engine/query/term.ts';
import { orderRefs } from '../load/order.ts';
import { loadForTerms, loadRevisionsOf } from '../load/query.ts';
import type { RepoView } from '../load/repo-view.ts';
import type { Progress } from '../model/progress.ts';
import type { Ref } from '../model/ref.ts';

/** Orders that depend on nothing but the refs' names and ids, and so can outlive a refresh. */
const SELF_CONTAINED = /^-?(?:age|name|version)$/;
const MOST_ORDERS = 6;

function scopeKeyOf({ scope, showsArchive }: CompiledQuery): string {
  return scope === 'all' && showsArchive ? 'all with archive' : scope;
}

export function orderKeyOf(query: CompiledQuery): string {
  return JSON.stringify([scopeKeyOf(query), query.ignoreCase, query.sort]);
}

export function termsNeedingData({ terms }: CompiledQuery): Term[] {
  return terms.filter((term) => needsOf(term) !== Needs.names);
}

export function termsKeyOf(query: CompiledQuery): string {
  return JSON.stringify([scopeKeyOf(query), query.showsRoots, termsNeedingData(query)]);
}

function areSame(left: readonly Ref[], right: readonly Ref[]): boolean {
  return (
    left.length === right.length &&
    left.every(({ name, oid, target }, index) => {
      const other = right[index]!;

      return name === other.name && oid === other.oid && target === other.target && oid !== null;
    })
  );
}

/** The slow parts of answering queries about one view, kept so that each key is quick. */
export class Findings {
  readonly #scopes = new Map<string, readonly Ref[]>();
  readonly #orders = new Map<string, readonly Ref[]>();
  readonly #loadedTerms = new Set<string>();

  constructor(readonly repo: RepoView) {}

  /** By name. */
  inScope(query: CompiledQuery): readonly Ref[] {
    const key = scopeKeyOf(query);
    if (!this.#scopes.has(key))
      this.#scopes.set(key, refsInScope(this.repo.snapshot, query.scope, query.showsArchive));

    return this.#scopes.get(key)!;
  }

  ordered(query: CompiledQuery): readonly Ref[] | undefined {
    const refs = this.inScope(query);

    return refs.length < 2 ? refs : this.#orders.get(orderKeyOf(query));
  }

  hasLoadedTerms(query: CompiledQuery): boolean {
    return termsNeedingData(query).length === 0 || this.#loadedTerms.has(termsKeyOf(query));
  }

  /** Takes over the order from before a refresh, where the refresh did not touch its refs. */
  inherit(earlier: Findings, query: CompiledQuery): void {
    const order = earlier.ordered(query);

    if (
      order &&
      query.sort.every((key) => SELF_CONTAINED.test(key)) &&
      areSame(earlier.inScope(query), this.inScope(query))
    ) {
      this.#orders.set(orderKeyOf(query), order);
    }
  }

  async loadOrder(query: CompiledQuery, progress: Progress): Promise<void> {
    if (this.ordered(query)) return;

    const order = await orderRefs(this.repo, this.inScope(query), query, progress);
    if (this.#orders.size >= MOST_ORDERS) this.#orders.delete(this.#orders.keys().next().value!);
    this.#orders.set(orderKeyOf(query), order);
  }

  /** `onResolved` is called once it is known which revisions exist, before any history is read. */
  async loadTerms(
    query: CompiledQuery,
    progress: Progress,
    onResolved?: () => void,
  ): Promise<void> {
    if (this.hasLoadedTerms(query)) return;

    const { repo } = this;
    const terms = termsNeedingData(query);
    const refs = this.ordered(query) ?? this.inScope(query);

    await loadRevisionsOf(repo, terms);
    onResolved?.();
    await loadForTerms(
      repo,
      query.showsRoots ? [...repo.snapshot.roots, ...refs] : refs,
      terms,
      progress,
    );
    this.#loadedTerms.add(termsKeyOf(query));
  }
}
