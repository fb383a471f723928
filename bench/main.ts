// npm run bench -- [GROUP...] [--runs N] [--repository PATH] [--history PATH] [--keep FOLDER]
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, devNull, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { deleting } from './changes.ts';
import { keyToFrame } from './keys.ts';
import { lostWork } from './lost.ts';
import { gitAt, type Bench } from './measure.ts';
import { growth, memory, scrolling } from './memory.ts';
import { graphWork, listing } from './plumbing.ts';
import { startUp } from './start-up.ts';
import { verdicts } from './verdicts/speed.ts';
import { Workloads } from './workloads.ts';
import { worktrees } from './worktrees.ts';

const GROUPS = new Map<string, (bench: Bench) => Promise<void>>(
  Object.entries({
    start: startUp,
    keys: keyToFrame,
    list: listing,
    graph: graphWork,
    delete: deleting,
    verdicts,
    lost: lostWork,
    worktrees,
    memory,
    scroll: scrolling,
    growth,
  }),
);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '5' },
    repository: { type: 'string' },
    history: { type: 'string' },
    keep: { type: 'string' },
  },
});

const usual = values.repository ? ['start', 'list'] : [...GROUPS.keys()];
const chosen = positionals.length > 0 ? positionals : usual;
const runs = Number(values.runs);

if (chosen.some((name) => !GROUPS.has(name)) || !Number.isInteger(runs) || runs < 1) {
  console.error(
    `The groups are ${[...GROUPS.keys()].join(', ')}, and --runs takes a whole number.`,
  );
  process.exit(2);
}

// Extra certificates slow every start of Node, and the user's git config could favour either side.
delete process.env.NODE_EXTRA_CA_CERTS;
Object.assign(process.env, { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' });
// No cache can be kept there, so every run is cold unless it brings a cache folder of its own.
process.env.XDG_CACHE_HOME = devNull;
for (const role of ['AUTHOR', 'COMMITTER'])
  Object.assign(process.env, {
    [`GIT_${role}_NAME`]: 'Bench',
    [`GIT_${role}_EMAIL`]: 'bench@example.com',
  });

const folder = values.keep ? resolve(values.keep) : mkdtempSync(join(tmpdir(), 'refs-tui-bench-'));
const workloads = new Workloads(folder, values.history && resolve(values.history));
mkdirSync(folder, { recursive: true });

console.log(
  `${availableParallelism()} × ${cpus()[0]?.model}, Node ${process.versions.node}, refs-tui on ${gitAt('git').name}, medians of ${runs}\n`,
);
console.log('| Work | refs-tui | Peer | Ratio |\n| --- | --- | --- | --- |');

try {
  for (const name of chosen)
    await GROUPS.get(name)!({
      workloads,
      runs,
      repository: values.repository && resolve(values.repository),
    });
} finally {
  if (!values.keep) rmSync(folder, { recursive: true, force: true });
}
