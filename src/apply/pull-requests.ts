// The two moments at which forges are asked: after a fetch, and for the plan of a push.
import { parseRemoteUrl } from '../engine/forges/projects.ts';
import type { AskOptions, Wanted } from '../forge/ask.ts';
import type { RepoView } from '../load/repo-view.ts';
import type { Session } from '../load/session.ts';
import { keyOfHead, keyOfProject, REQUEST_WORDS } from '../model/forge.ts';
import type { Progress } from '../model/progress.ts';
import { lookUp } from '../model/snapshot.ts';
import { actionOf } from '../plan/intent.ts';
import type { Plan } from '../plan/plan.ts';
import { headsRemovedBy, withOpenRequests, withUnprovenMerge } from '../plan/pull-requests.ts';
import type { Bytes } from '../text/bytes.ts';
import { shellWord } from '../text/printable.ts';

/**
 * A plan is made again under the lock, and whenever a row is left out. For this many seconds the
 * first answer serves; one who took longer to confirm gets a new one.
 */
const FRESH_SECONDS = 60;

/** By the key of each head. A fetch's answers are not here, since they may miss a new request. */
type AskedForPlans = Map<string, { readonly at: number; readonly problem?: string }>;

const askedForPlans = new WeakMap<Session, AskedForPlans>();

async function ask(repo: RepoView, wanted: readonly Wanted[], options: AskOptions) {
  const { askForges } = await import('../forge/ask.ts');

  return askForges(repo.forgeAnswers, repo.pullRequests.projects, wanted, options);
}

/** Gives the reason for each head about which the forge's word is not complete. */
async function askForPlan(repo: RepoView, plan: Plan, { signal, onStep }: Progress) {
  const asked: AskedForPlans = askedForPlans.get(repo.session) ?? new Map();
  const isFresh = ({ head }: Wanted) =>
    repo.now - (asked.get(keyOfHead(head))?.at ?? -Infinity) <= FRESH_SECONDS;
  const wanted = plan.rows
    .flatMap((row) =>
      headsRemovedBy(row, repo).flatMap((removed) => [removed, { ...removed, tip: row.oid }]),
    )
    .filter((item) => !isFresh(item));

  if (wanted.length > 0) {
    const onStatus = (label: string) => onStep?.({ label, canCancel: true });
    const problems = await ask(repo, wanted, { signal, onStatus });

    for (const key of wanted.map(({ head }) => keyOfHead(head)))
      asked.set(key, { at: repo.now, problem: problems.get(key) });
    askedForPlans.set(repo.session, asked);
  }

  return new Map([...asked].flatMap(([key, { problem }]) => (problem ? [[key, problem]] : [])));
}

/** Only a plan tells which branches to ask about, and the answer may prove a landing for it. */
export async function withPullRequests(
  repo: RepoView,
  makePlan: () => Promise<Plan>,
  progress: Progress,
): Promise<Plan> {
  const first = await makePlan();
  if (!repo.snapshot.settings.forge) return first;

  const unasked = await askForPlan(repo, first, progress);
  const isDeletion = actionOf(first.intent) === 'delete';
  const refs = first.rows.flatMap(({ name }) => lookUp(repo.snapshot, name) ?? []);
  const plan = isDeletion && repo.nominateMerges(refs) ? await makePlan() : first;
  const rows = isDeletion ? plan.rows.map((row) => withUnprovenMerge(row, repo)) : plan.rows;

  return { ...plan, rows: rows.map((row) => withOpenRequests(row, repo, unasked)) };
}

/** For a repository with no remote on a known forge. A remote that is a folder gets no hint. */
function howToConnect({ snapshot, forgeAnswers }: RepoView, remotes: readonly Bytes[]): string[] {
  const [url] = remotes.flatMap(
    (remote) => parseRemoteUrl(snapshot.config.get(`remote.${remote}.url`) ?? '') ?? [],
  );
  if (!url || forgeAnswers.problems.length > 0) return [];

  const command = `git config --global ${shellWord(`refs-tui.host.${url.host}.type`)} TYPE`;

  return [`for pull requests, with github or gitlab as TYPE, run: ${command}`];
}

/** A branch checked out from someone's fork has that fork's URL for a remote, and counts too. */
function headsToRefresh({ snapshot, pullRequests }: RepoView, remotes: readonly Bytes[]): Wanted[] {
  const { projects } = pullRequests;
  const skipped = new Set(projects.all().map(keyOfProject));

  for (const project of remotes.flatMap((remote) => projects.of(remote)))
    skipped.delete(keyOfProject(project));

  return snapshot.refs
    .flatMap((ref) => pullRequests.candidatesOf(ref).map((head) => ({ head, tip: ref.oid })))
    .filter(({ head }) => !skipped.has(keyOfProject(head.project)));
}

/** Gives one line for each forge that did not answer in full. */
async function refresh(repo: RepoView, wanted: readonly Wanted[], options: AskOptions) {
  const problems = await ask(repo, wanted, options);
  const notes = new Map<string, string>();

  for (const { head } of wanted) {
    const { host, type } = head.project.forge;
    const problem = problems.get(keyOfHead(head));

    if (problem && !notes.has(host))
      notes.set(host, `${REQUEST_WORDS[type].noun}s from ${host} are not up to date: ${problem}`);
  }

  return [...notes.values()];
}

/** Asks about the branches of these remotes. Gives notes: a forge's silence fails no fetch. */
export async function fetchPullRequests(
  repo: RepoView,
  remotes: readonly Bytes[],
  options: AskOptions,
): Promise<string[]> {
  if (!repo.snapshot.settings.forge || remotes.length === 0) return [];

  const notes = repo.pullRequests.hasForge
    ? await refresh(repo, headsToRefresh(repo, remotes), options)
    : howToConnect(repo, remotes);

  return [...repo.forgeAnswers.problems, ...notes];
}
