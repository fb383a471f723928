import type { RemoteBranch } from '../../engine/fields/facts.ts';
import { PushTargets } from '../../engine/fields/push-target.ts';
import type { Config } from '../../model/config.ts';
import { BRANCHES, expansionsOf, type Ref, type RefName } from '../../model/ref.ts';
import { LOCAL_REMOTE, upstreamOf } from '../../model/upstream.ts';
import { branchOf } from '../../model/worktree.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { Source } from '../source.ts';
import type { Loader } from './loader.ts';

/** The last ref in the chain of each symbolic ref among `refs` that resolves. */
async function endsOf(source: Source, refs: readonly Ref[]): Promise<Map<RefName, Ref>> {
  const links = refs.filter((ref) => ref.target !== undefined && ref.oid !== null);
  if (links.length === 0) return new Map();

  const targets = await source.readNamedRefs(links.map((link) => link.target!));
  const further = await endsOf(source, [...targets.values()]);

  return new Map(
    links.flatMap(({ name, target }) => {
      const end = further.get(target!) ?? targets.get(target!);

      return end ? [[name, end]] : [];
    }),
  );
}

/** For each of these refs that resolves, the name that it ends at: its own, unless it is symbolic. */
async function finalNames(source: Source, names: readonly RefName[]) {
  const refs = [...(await source.readNamedRefs(names)).values()].filter((ref) => ref.oid !== null);
  const ends = await endsOf(source, refs);

  return new Map(refs.map((ref) => [ref.name, (ends.get(ref.name) ?? ref).name]));
}

export const loadSymbolicEnds: Loader = async ({ source, refs }) => ({
  symbolicEnds: await endsOf(source, refs),
});

export const loadHead: Loader = async ({ source }) => ({
  head: (await finalNames(source, ['HEAD'])).get('HEAD') ?? null,
});

export const loadWorktrees: Loader = async ({ source }) => {
  const worktrees = await source.readWorktrees();
  const ends = await finalNames(
    source,
    worktrees.flatMap((worktree) => branchOf(worktree) ?? []),
  );
  const worktreePaths = new Map<RefName, Bytes>();

  for (const worktree of worktrees) {
    const branch = ends.get(branchOf(worktree) ?? '');
    if (branch?.startsWith(BRANCHES)) worktreePaths.set(branch, worktree.path);
  }

  return { worktreePaths };
};

async function readUpstreams(source: Source, config: Config, branches: readonly RefName[]) {
  const upstreams = new Map<RefName, RemoteBranch>();
  const local = new Map<RefName, RefName>();

  for (const branch of branches) {
    const upstream = upstreamOf(config, branch);
    if (upstream?.tracking) upstreams.set(branch, upstream);
    if (upstream?.remote === LOCAL_REMOTE) local.set(branch, upstream.name);
  }
  if (local.size === 0) return upstreams;

  // Git reads the name of a local upstream as a revision, and keeps it as it is if that fails.
  const existing = await finalNames(source, [...local.values()].flatMap(expansionsOf));

  for (const [branch, name] of local) {
    const meanings = expansionsOf(name).flatMap((expansion) => existing.get(expansion) ?? []);
    upstreams.set(branch, {
      remote: LOCAL_REMOTE,
      name,
      tracking: meanings.length === 1 ? meanings[0]! : name,
    });
  }

  return upstreams;
}

export const loadRemoteBranches: Loader = async ({ source, refs, fields, facts: { config } }) => {
  const branches = refs.map((ref) => ref.name).filter((name) => name.startsWith(BRANCHES));
  const upstream = await readUpstreams(source, config, branches);
  const push = new Map<RefName, RemoteBranch>();
  const targets = new PushTargets(config);

  for (const branch of fields.some(({ name }) => name === 'push') ? branches : []) {
    push.set(branch, {
      remote: targets.namedRemote(branch),
      name: targets.serverName(branch),
      tracking: targets.tracking(branch, upstream.get(branch)?.tracking ?? null),
    });
  }

  return { remoteBranches: { upstream, push } };
};
