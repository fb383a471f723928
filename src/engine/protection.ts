import { hasGlobCharacters } from '../model/glob.ts';
import { nameFolding } from '../model/name-folding.ts';
import { foldersOf, type RefName } from '../model/ref.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { remotesOf, upstreamOf } from '../model/upstream.ts';
import { branchOf } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { defaultBranches, refNamed, USUAL_TRUNKS } from './base.ts';
import { branchNameOf, guardingGlob } from './name-glob.ts';

/** Why a ref is protected, or null where it is not. */
export type Protection = (name: RefName) => string | null;

/** The refs that are protected for the part that they play. Of two reasons, the later one counts. */
function roles({ refs, config, settings, base, worktrees }: Snapshot): [RefName, string][] {
  const reasons: [RefName, string][] = [];

  for (const worktree of worktrees) {
    const branch = worktree.isBare ? branchOf(worktree) : null;
    if (branch) reasons.push([branch, "this repository's default branch"]);
  }
  for (const { remote, tracking, branch } of defaultBranches(refs, config)) {
    const reason = `the default branch of ${display(remote)}`;
    reasons.push([tracking, reason], [branch, reason]);
  }

  // Comparing with another base for a while must not expose the usual one.
  const usual = settings.base === null ? undefined : refNamed(refs, config, settings.base)?.name;
  for (const name of usual ? [usual, upstreamOf(config, usual)?.tracking] : []) {
    if (name) reasons.push([name, 'the base in refs-tui.base']);
  }
  for (const [index, name] of base.refs.entries()) {
    reasons.push([name, index === 0 ? 'the base' : "the base's upstream"]);
  }

  return reasons;
}

/** Makes a lookup for the value of `refs-tui.protect` that covers a ref. */
function settingFinder({ config, settings }: Snapshot): (name: RefName) => Bytes | undefined {
  const fold = nameFolding(config);
  const isLiteral = (glob: Bytes) => glob.startsWith('refs/') && !hasGlobCharacters(glob);

  // There can be thousands of literal names, since `p` saves one for each marked ref.
  const literals = new Map(
    settings.protect.filter(isLiteral).map((glob) => [fold(glob.replace(/\/$/, '')), glob]),
  );
  const globs = settings.protect
    .filter((glob) => !isLiteral(glob))
    .map((glob) => ({ glob, matches: guardingGlob(glob, config) }));

  return (name) => {
    const parts = literals.size > 0 ? [name, ...foldersOf(name), 'refs'].map(fold) : [];
    const literal = parts.find((part) => literals.has(part));

    return literal ? literals.get(literal) : globs.find(({ matches }) => matches(name))?.glob;
  };
}

export function protectionOf(snapshot: Snapshot): Protection {
  const remotes = remotesOf(snapshot.config);
  const fold = nameFolding(snapshot.config);
  const reasons = new Map(roles(snapshot).map(([name, reason]) => [fold(name), reason]));
  const findSetting = settingFinder(snapshot);

  return (name) => {
    const reason = reasons.get(fold(name));
    if (reason) return reason;

    const branch = branchNameOf(name, remotes);
    if (branch !== null && USUAL_TRUNKS.includes(fold(branch))) return `a branch named ${branch}`;

    const setting = findSetting(name);

    return setting ? `by ${display(setting)} in refs-tui.protect` : null;
  };
}
