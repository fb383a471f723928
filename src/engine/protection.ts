import { hasGlobCharacters } from '../model/glob.ts';
import { BRANCHES, foldersOf, shortName, type RefName } from '../model/ref.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { remotesOf, upstreamOf } from '../model/upstream.ts';
import { branchOf } from '../model/worktree.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { defaultBranches, refNamed, USUAL_TRUNKS } from './base.ts';
import { nameGlob, withoutRemote } from './name-glob.ts';

/** Why a ref is protected, or null where it is not. */
export type Protection = (name: RefName) => string | null;

export function protectionOf({ refs, config, settings, base, worktrees }: Snapshot): Protection {
  const remotes = remotesOf(config);
  const isLiteral = (glob: Bytes) => glob.startsWith('refs/') && !hasGlobCharacters(glob);
  const literals = new Map(
    settings.protect.filter(isLiteral).map((glob) => [glob.replace(/\/$/, ''), glob]),
  );
  const globs = settings.protect
    .filter((glob) => !isLiteral(glob))
    .map((glob) => ({ glob, matches: nameGlob(glob, { remotes }) }));
  const reasons = new Map<RefName, string>();

  for (const worktree of worktrees) {
    const branch = worktree.isBare ? branchOf(worktree) : null;
    if (branch) reasons.set(branch, "this repository's default branch");
  }
  for (const { remote, tracking, twin } of defaultBranches(refs, config)) {
    for (const name of [tracking, twin])
      reasons.set(name, `the default branch of ${display(remote)}`);
  }

  // Comparing with another base for a while must not expose the usual one.
  const usual = settings.base === null ? undefined : refNamed(refs, settings.base)?.name;
  for (const name of usual ? [usual, upstreamOf(config, usual)?.tracking] : []) {
    if (name) reasons.set(name, 'the base in refs-tui.base');
  }
  for (const [index, name] of base.refs.entries()) {
    reasons.set(name, index === 0 ? 'the base' : "the base's upstream");
  }

  return (name) => {
    const reason = reasons.get(name);
    if (reason) return reason;

    const branch = name.startsWith(BRANCHES) ? shortName(name) : withoutRemote(name, remotes);
    if (branch !== null && USUAL_TRUNKS.includes(branch)) return `a branch named ${branch}`;

    // There can be thousands of literal names, since `p` saves one for each marked ref.
    const literal =
      literals.size > 0 && [name, ...foldersOf(name), 'refs'].find((part) => literals.has(part));
    const setting = literal
      ? literals.get(literal)
      : globs.find(({ matches }) => matches(name))?.glob;

    return setting ? `by ${display(setting)} in refs-tui.protect` : null;
  };
}
