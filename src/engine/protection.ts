import { display } from '../model/printable.ts';
import { BRANCHES, shortName, type RefName } from '../model/ref.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { remotesOf } from '../model/upstream.ts';
import { branchOf } from '../model/worktree.ts';
import { defaultBranches, USUAL_TRUNKS } from './base.ts';
import { nameGlob, withoutRemote } from './name-glob.ts';

/** Why a ref is protected, or null where it is not. */
export type Protection = (name: RefName) => string | null;

export function protectionOf({ refs, config, settings, base, worktrees }: Snapshot): Protection {
  const remotes = remotesOf(config);
  const globs = settings.protect.map((glob) => ({ glob, matches: nameGlob(glob, { remotes }) }));
  const reasons = new Map<RefName, string>();

  for (const worktree of worktrees) {
    const branch = worktree.isBare ? branchOf(worktree) : null;
    if (branch) reasons.set(branch, "this repository's default branch");
  }
  for (const { remote, tracking, twin } of defaultBranches(refs, config)) {
    for (const name of [tracking, twin])
      reasons.set(name, `the default branch of ${display(remote)}`);
  }
  for (const [index, name] of base.refs.entries()) {
    reasons.set(name, index === 0 ? 'the base' : "the base's upstream");
  }

  return (name) => {
    const reason = reasons.get(name);
    if (reason) return reason;

    const branch = name.startsWith(BRANCHES) ? shortName(name) : withoutRemote(name, remotes);
    if (branch !== null && USUAL_TRUNKS.includes(branch)) return `a branch named ${branch}`;

    const setting = globs.find(({ matches }) => matches(name));

    return setting ? `refs-tui.protect has ${display(setting.glob)}` : null;
  };
}
