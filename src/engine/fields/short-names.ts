import { BRANCHES, refsUnder, REMOTES, TAGS, type Ref, type RefName } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';

type Rule = readonly [prefix: Bytes, suffix: Bytes];

/** How git expands a short name, in the order that it tries. */
const RULES: readonly Rule[] = [
  ['', ''],
  ['refs/', ''],
  [TAGS, ''],
  [BRANCHES, ''],
  [REMOTES, ''],
  [REMOTES, '/HEAD'],
];

const NAMES_A_NAMESPACE = /^(?:refs|heads|tags|remotes)\//;
const IN_A_NAMESPACE = /^refs\/(?:heads|tags|remotes)\//;

function shortenBy([prefix, suffix]: Rule, name: RefName): Bytes | undefined {
  const end = name.length - suffix.length;
  const fits = end > prefix.length && name.startsWith(prefix) && name.endsWith(suffix);

  return fits ? name.slice(prefix.length, end) : undefined;
}

/** Every short form that `name` could have. */
export function shortFormsOf(name: RefName): Bytes[] {
  return RULES.flatMap((rule) => shortenBy(rule, name) ?? []);
}

/** Makes a test for whether a rule expands a short name to one of the refs, which are sorted. */
function expansionTest(refs: readonly Ref[]): (short: Bytes, rule: number) => boolean {
  const formsByRule: Set<Bytes | undefined>[] = [];

  return (short, rule) => {
    formsByRule[rule] ??= new Set(
      refsUnder(refs, RULES[rule]![0]).map(({ name }) => shortenBy(RULES[rule]!, name)),
    );

    return formsByRule[rule].has(short);
  };
}

/**
 * Makes git's `refname:short`: the shortest form that none of the `existing` refs also has.
 * Unless `isStrict`, another ref makes a form ambiguous only if git would resolve to it first.
 */
export function nameShortener(existing: readonly Ref[], isStrict: boolean) {
  const amongAll = expansionTest(existing);
  const amongUnusual = expansionTest(existing.filter(({ name }) => !IN_A_NAMESPACE.test(name)));

  function isTaken(short: Bytes, ownRule: number): boolean {
    // The first two rules expand to a branch or tag only if the short name starts like `heads/`.
    // That is rare, so most listings need not index every ref for those rules.
    const byFirstRules = NAMES_A_NAMESPACE.test(short) ? amongAll : amongUnusual;

    for (let rule = 0; rule < (isStrict ? RULES.length : ownRule); rule++) {
      if (rule !== ownRule && (rule < 2 ? byFirstRules : amongAll)(short, rule)) return true;
    }

    return false;
  }

  return (name: RefName): Bytes => {
    for (let rule = RULES.length - 1; rule > 0; rule--) {
      const short = shortenBy(RULES[rule]!, name);
      if (short !== undefined && !isTaken(short, rule)) return short;
    }

    return name;
  };
}
