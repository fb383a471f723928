import type { Bytes } from '../../model/bytes.ts';
import { BRANCHES, REMOTES, TAGS, type RefName } from '../../model/ref.ts';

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

function shortenBy([prefix, suffix]: Rule, name: RefName): Bytes | undefined {
  const fits =
    name.length > prefix.length + suffix.length && name.startsWith(prefix) && name.endsWith(suffix);

  return fits ? name.slice(prefix.length, name.length - suffix.length) : undefined;
}

/** Every short form that `name` could have. */
export function shortFormsOf(name: RefName): Bytes[] {
  return RULES.flatMap((rule) => shortenBy(rule, name) ?? []);
}

/**
 * Makes git's `refname:short`: the shortest form that none of the `existing` refs also has.
 * Unless `isStrict`, a rival counts only if git would try it first.
 */
export function nameShortener(existing: readonly RefName[], isStrict: boolean) {
  const shortForms: Set<Bytes | undefined>[] = [];

  function isTaken(short: Bytes, ownRule: number): boolean {
    for (let rule = 0; rule < (isStrict ? RULES.length : ownRule); rule++) {
      if (rule === ownRule) continue;

      shortForms[rule] ??= new Set(existing.map((name) => shortenBy(RULES[rule]!, name)));
      if (shortForms[rule]!.has(short)) return true;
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
