// Branches that outlast a merge, as `develop` does. Having landed does not mean that they are done.
import type { Config } from '../model/config.ts';
import { compileGlob } from '../model/glob.ts';
import { nameFolding } from '../model/name-folding.ts';
import type { RefName } from '../model/ref.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { remotesOf } from '../model/upstream.ts';
import { toText, type Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { MAIN_BRANCH_SETTINGS } from './base.ts';
import { branchNameOf, guardingGlob } from './name-glob.ts';

const USUAL_GLOBS = [
  'develop',
  'development',
  'dev',
  'staging',
  'production',
  'gh-pages',
  'release/*',
  'support/*',
  '*-stable',
];

/** Each holds branch names with spaces between. */
const NAME_SETTINGS = [
  ...MAIN_BRANCH_SETTINGS,
  'gitflow.branch.develop',
  'git-town.perennial-branches',
  'git-town.perennial-branch-names',
];
const SUPPORT_PREFIX = 'gitflow.prefix.support';
const PERENNIAL_REGEX = 'git-town.perennial-regex';

/** A setting of one branch that calls it lasting: git-flow-next's, then git-town's. */
const BRANCH_TYPE =
  /^(?:gitflow\.branch\.(.+)\.type=base|git-town-branch\.(.+)\.branchtype=perennial)$/;

interface Rule {
  /** Where it comes from, as in "by its name". */
  readonly source: string;
  /** Takes a branch's name without its remote's. */
  readonly matches: (branch: Bytes) => boolean;
}

/** Git-town's patterns are Go's, which put the flag for ignoring case at the start. */
function goRegexTest(pattern: Bytes): Rule['matches'] {
  const source = toText(pattern).replace(/^\(\?i\)/, '');

  try {
    const regex = new RegExp(source, pattern.startsWith('(?i)') ? 'i' : '');

    return (branch) => regex.test(toText(branch));
  } catch {
    // A pattern that cannot be read might cover any branch, so none is taken for short-lived.
    return () => true;
  }
}

function defaultRules(config: Config): Rule[] {
  const fold = nameFolding(config);
  const globRule = (glob: Bytes, source: string): Rule => {
    const matches = compileGlob(fold(glob), {});

    return { source, matches: (branch) => matches(fold(branch)) };
  };

  const named = NAME_SETTINGS.flatMap((key) =>
    (config.get(key)?.match(/[^ \t]+/g) ?? []).map((name) => globRule(name, key)),
  );
  const typed = config.entries.flatMap(([key, value]) => {
    const [, ofGitFlow, ofGitTown] = BRANCH_TYPE.exec(`${key}=${value}`) ?? [];
    const branch = ofGitFlow ?? ofGitTown;

    return branch ? globRule(branch, display(key)) : [];
  });
  const prefix = config.get(SUPPORT_PREFIX);
  const regex = config.get(PERENNIAL_REGEX);

  return [
    ...named,
    ...typed,
    ...(prefix ? [globRule(`${prefix}*`, SUPPORT_PREFIX)] : []),
    ...(regex ? [{ source: PERENNIAL_REGEX, matches: goRegexTest(regex) }] : []),
    ...USUAL_GLOBS.map((glob) => globRule(glob, 'its name')),
  ];
}

/** Makes a lookup that says why a local or remote-tracking branch is long-lived, or gives null. */
export function longLivedFinder({ config, settings }: Snapshot): (name: RefName) => string | null {
  const remotes = remotesOf(config);
  const globs = settings.longLived.globs.map((glob) => guardingGlob(glob, config));
  const rules = settings.longLived.withDefaults ? defaultRules(config) : [];

  return (name) => {
    const branch = branchNameOf(name, remotes);
    if (branch === null) return null;

    const source = globs.some((matches) => matches(name))
      ? 'refs-tui.longLived'
      : rules.find(({ matches }) => matches(branch))?.source;

    return source ? `long-lived, by ${source}` : null;
  };
}
