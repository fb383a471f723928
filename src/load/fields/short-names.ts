import { nameShortener, shortFormsOf } from '../../engine/fields/short-names.ts';
import { expansionsOf, lowerBound, type RefName } from '../../model/ref.ts';
import { brokenRule } from '../../model/ref-name.ts';
import { compareBytes, type Bytes } from '../../text/bytes.ts';
import type { Loader } from './loader.ts';

/** Beyond this many, reading every ref is quicker than looking for each one's rivals. */
const MOST_STEMS = 1000;

/**
 * Prefixes that cover every ref which could have one of the short forms of these names. Names with
 * the same stem, their first three parts, have their rivals in the same folders.
 */
function prefixesOfRivals(names: readonly RefName[]): Bytes[] {
  const stems: Bytes[] = [];
  let folder = '/';

  for (const name of names) {
    if (name === '' || name.startsWith(folder)) continue;
    if (stems.push(name.split('/', 3).join('/')) > MOST_STEMS) return ['refs/'];

    folder = `${stems.at(-1)}/`;
  }

  const rivalsOf = (stem: Bytes) =>
    shortFormsOf(stem)
      .flatMap(expansionsOf)
      .filter((expansion) => expansion !== stem);

  return [...new Set(stems)].flatMap(rivalsOf);
}

/** Git takes any file in its directory that holds an id for a ref, which a short name must avoid. */
function strayCandidates(entries: readonly Bytes[], names: readonly RefName[]): RefName[] {
  const escaped = entries.map((entry) => entry.replace(/\W/g, '\\$&'));
  const namesAnEntry = new RegExp(`/(?:${escaped.join('|')})(?:/|$)`);

  return names
    .filter((name) => namesAnEntry.test(name))
    .flatMap(shortFormsOf)
    .filter((form) => !form.startsWith('refs/') && !brokenRule(form, { allowOneLevel: true }));
}

export const loadShortNames: Loader<'short names'> = async ({ source, refs, facts, needs }) => {
  const { repository } = source.session;
  const names: RefName[] = [];
  for (const { nameOf } of needs) for (const ref of refs) names.push(nameOf(ref, facts) ?? '');

  const [roots, others] = await Promise.all([
    source.readRootRefs(),
    source.readRefsUnder(prefixesOfRivals(names)),
  ]);
  const strays = repository.readStrayRefs((entries) => strayCandidates(entries, names));
  const outside = [...roots, ...strays].sort((left, right) => compareBytes(left.name, right.name));
  const split = lowerBound(outside, 'refs/');
  const existing = outside
    .slice(0, split)
    .concat(others, outside.slice(split))
    .filter((ref) => ref.oid !== null);

  return {
    shorten: nameShortener(existing, facts.config.getBoolean('core.warnambiguousrefs') ?? true),
  };
};
