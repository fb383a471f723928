import { filterRefs, Needs } from '../src/engine/query/filter.ts';
import { parseTerms } from '../src/engine/query/parse-terms.ts';
import { loadForTerms } from '../src/load/query.ts';
import { RepoView } from '../src/load/repo-view.ts';
import { Session } from '../src/load/session.ts';
import { asLines } from '../src/text/bytes.ts';
import { formatCount } from '../src/text/words.ts';
import { compare, digest, gitAt, newestGit, REFS_TUI, timeCommand, type Bench } from './measure.ts';
import { timeToScreen } from './start-up.ts';
import { git } from './workloads.ts';

const NAMES = '--format=%(refname)';
const FOUR_FIELDS = '--format=%(refname) %(committerdate) %(authorname) %(subject)';

function forEachRef(bench: Bench, cwd: string, args: readonly string[]) {
  const { name, path } = newestGit();

  return [{ name, run: () => timeCommand(bench, cwd, [path, 'for-each-ref', ...args]) }];
}

function compareList(
  bench: Bench,
  work: string,
  cwd: string,
  args: readonly string[],
  peers = forEachRef(bench, cwd, args),
) {
  return compare(
    work,
    bench.runs,
    () => timeCommand(bench, cwd, [...REFS_TUI, 'list', ...args]),
    peers,
  );
}

export async function listing(bench: Bench): Promise<void> {
  const { workloads, repository } = bench;
  const many = repository ?? workloads.branches(100_000);
  const size = repository ?? '100,000 branches';

  await compareList(bench, `\`list\`, short names, ${size}`, many, ['--format=%(refname:short)']);
  await compareList(bench, `\`list\`, name, date, author and subject, ${size}`, many, [
    FOUR_FIELDS,
  ]);
  await compareList(bench, `\`list\`, default format, ${size}`, many, []);
  if (repository) return;

  const hidden = workloads.hidden();
  const withGrep = {
    name: `${gitAt('git').name} into grep -v`,
    run: () => timeCommand(bench, hidden, ['sh', '-c', 'git for-each-ref | grep -v refs/pull/']),
  };

  await compareList(
    bench,
    '`list --exclude=refs/pull/`, 1,000,000 refs',
    hidden,
    ['--exclude=refs/pull/'],
    [withGrep],
  );
  await compareList(bench, '`list`, four fields, 10,000 loose branches', workloads.loose(), [
    FOUR_FIELDS,
  ]);
  await compareList(bench, '`list`, 10,000 annotated tags by version', workloads.annotatedTags(), [
    '--sort=v:refname',
    '--format=%(refname) %(*objectname) %(subject)',
  ]);
}

/** What a key on the screen costs once history is in memory. */
async function compareLoadedFilter(
  bench: Bench,
  cwd: string,
  term: string,
  suffix: string,
): Promise<void> {
  const repo = await RepoView.take(await Session.open({ cwd, env: process.env, now: () => 0 }));
  const { refs } = repo.snapshot;
  const { terms } = parseTerms(term);

  await repo.load(refs, Needs.graph);
  await loadForTerms(repo, refs, terms);

  async function filter() {
    const start = performance.now();
    const kept = filterRefs(refs, terms, repo);

    return {
      milliseconds: performance.now() - start,
      answer: digest(asLines(kept.map(({ name }) => name))),
    };
  }

  await compare(
    `\`${term}\`, history loaded${suffix}`,
    bench.runs,
    filter,
    forEachRef(bench, cwd, [NAMES, `--${term.replace(':', '=')}`]),
  );
}

/** From the start until the screen counts the branches that git finds. */
function compareFirstAnswer(bench: Bench, cwd: string, filter: string, suffix: string) {
  const args = [NAMES, filter, 'refs/heads/'];
  const count = git(cwd, ['for-each-ref', ...args]).split('\n').length - 1;

  return compare(
    `The screen's first answer to \`${filter}\`${suffix}`,
    bench.runs,
    () => timeToScreen([...REFS_TUI, filter], cwd, new RegExp(` ${formatCount(count)} of `)),
    forEachRef(bench, cwd, args),
  );
}

export async function graphWork(bench: Bench): Promise<void> {
  const { workloads } = bench;

  for (const [cwd, suffix] of [
    [workloads.history(), ''],
    [workloads.historyWithCommitGraph(), ', with a commit-graph file'],
  ] as const) {
    for (const term of ['merged:master', 'contains:v2.30.0'])
      await compareLoadedFilter(bench, cwd, term, suffix);

    for (const filter of ['--contains=v2.30.0', '--merged=master'])
      await compareList(bench, `\`list ${filter}\`${suffix}`, cwd, [filter]);

    await compareFirstAnswer(bench, cwd, '--contains=v2.30.0', suffix);
    await compareList(bench, `\`list\`, \`%(ahead-behind:master)\`${suffix}`, cwd, [
      '--format=%(ahead-behind:master)',
    ]);
  }
}
