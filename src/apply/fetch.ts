import type { RepoView } from '../load/repo-view.ts';
import { describeError, isAbort, RefsError } from '../model/errors.ts';
import { refsUnder, REMOTES } from '../model/ref.ts';
import { remotesOf, serverRefFinder } from '../model/upstream.ts';
import { fetchRemote } from '../repo/git/fetch.ts';
import { listServer, type Connection, type ServerState } from '../repo/git/transport.ts';
import { requireGit } from '../repo/repository.ts';
import type { Bytes } from '../text/bytes.ts';
import { display } from '../text/printable.ts';
import { applyPlan, type Applied } from './apply-plan.ts';
import { makePlan } from './make-plan.ts';

export interface FetchReport {
  readonly fetched: readonly Bytes[];
  readonly failures: readonly string[];
}

/**
 * Fetches every remote. Pruning is ours, and is journalled, because a pruned ref may be the last
 * hold on its commits. It comes first, as in git, so that a stale `a` cannot keep `a/b` out.
 */
export async function fetchAndPrune(
  earlier: RepoView,
  connection: Connection,
  onPruned: (applied: Applied) => void,
): Promise<FetchReport> {
  const git = requireGit(earlier.session.repository, 'fetching');
  const repo = await earlier.retake();
  const { config, refs } = repo.snapshot;
  const remotes = remotesOf(config).filter(
    (remote) => !config.getBoolean(`remote.${remote}.skipfetchall`),
  );
  const servers = new Map<Bytes, ServerState>();
  const fetched: Bytes[] = [];
  const failures: string[] = [];

  if (remotes.length === 0) throw new RefsError('usage', 'this repository has no remotes');

  async function attempt(status: string, step: () => Promise<unknown>): Promise<void> {
    connection.onStatus?.(status);
    await step().catch((error: unknown) => {
      if (isAbort(error)) throw error;
      failures.push(describeError(error));
    });
  }

  for (const remote of remotes) {
    await attempt(`Asking ${display(remote)}`, async () =>
      servers.set(remote, await listServer(git, remote, 'fetch', connection)),
    );
  }

  const serverRefsOf = serverRefFinder(config);
  const stale = refsUnder(refs, REMOTES).filter(({ name, target }) => {
    const sources = target === undefined ? serverRefsOf(name) : [];

    return (
      sources.length > 0 &&
      sources.every((source) => servers.get(source.remote)?.refs.has(source.name) === false)
    );
  });

  if (stale.length > 0) {
    const plan = await makePlan(repo, { kind: 'prune', names: stale.map(({ name }) => name) });
    onPruned(await applyPlan(repo, plan, { includeAtRisk: false }));
  }

  for (const remote of servers.keys()) {
    await attempt(`Fetching ${display(remote)}`, async () => {
      await fetchRemote(git, remote, connection);
      fetched.push(remote);
    });
  }

  return { fetched, failures };
}
