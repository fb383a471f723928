// The Lost tab on a large history, after years of switching, amending and deleting.
import { appendFileSync, cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PseudoTerminal } from '../scripts/pseudo-terminal.ts';
import { compare, newestGit, REFS_TUI, timeCommand, type Bench, type Sample } from './measure.ts';
import { git } from './workloads.ts';

/** Each leaves five lines in the reflog of `HEAD`, and two lost commits. */
const TOPICS = 2000;
const SECONDS_APART = 600;
const LOST_ROW = /lost\/topic-\d+/;

function person(time: number): string {
  return `Bench <bench@example.com> ${time} +0000`;
}

/** Two versions of one commit for each topic, as ids in that order. */
function importTopics(folder: string, forks: readonly string[], start: number): string[] {
  const marks = join(folder, '.git/marks');
  const commands = Array.from({ length: 2 * TOPICS }, (_, index) => {
    const topic = index >> 1;
    const time = start + topic * SECONDS_APART;

    return [
      `commit refs/draft\nmark :${index + 1}`,
      `author ${person(time)}\ncommitter ${person(time + (index % 2))}`,
      `data <<END\nTopic ${topic}\nEND\nfrom ${forks[topic % forks.length]}`,
      `M 644 inline topic-${topic}\ndata <<END\nVersion ${index}\nEND\n`,
    ].join('\n');
  });

  git(folder, ['fast-import', '--quiet', `--export-marks=${marks}`], commands.join('\n'));
  git(folder, ['update-ref', '-d', 'refs/draft']);

  const ids = readFileSync(marks, 'utf8').match(/\w{40,}/g)!;
  rmSync(marks);

  return ids;
}

/** Between topics, `HEAD` visits commits from all over the history, as in a bisect. */
function addLostWork(folder: string): void {
  const line = git(folder, ['rev-list', '--first-parent', 'master']).trim().split('\n');
  const start = Number(git(folder, ['log', '-1', '--format=%ct', 'master'])) + SECONDS_APART;
  const forks = line.slice(0, 200);
  const ids = importTopics(folder, forks, start);

  const lines = Array.from({ length: TOPICS }, (_, topic) => {
    const [name, visited] = [`lost/topic-${topic}`, line[(topic * 7919) % line.length]!];
    const steps = [
      [forks[topic % forks.length], `checkout: moving from master to ${name}`],
      [ids[2 * topic], `commit: Topic ${topic}`],
      [ids[2 * topic + 1], `commit (amend): Topic ${topic}`],
      [visited, `checkout: moving from ${name} to ${visited}`],
      [line[0], `checkout: moving from ${visited} to master`],
    ];

    return steps.map(([to, message], step) => {
      const from = steps[step - 1]?.[0] ?? line[0];

      return `${from} ${to} ${person(start + topic * SECONDS_APART + step)}\t${message}\n`;
    });
  });

  appendFileSync(join(folder, '.git/logs/HEAD'), lines.flat().join(''));
}

/** From the keys that open the tab, typed as soon as the screen is there. */
async function timeToLostRows(cwd: string): Promise<Sample> {
  const terminal = new PseudoTerminal(REFS_TUI, { cwd, columns: 120, rows: 40 });

  try {
    await terminal.waitFor(/ Lost /);
    const start = performance.now();
    terminal.type('\t\t\t');
    await terminal.waitFor(LOST_ROW);

    return { milliseconds: terminal.lastOutputAt - start };
  } finally {
    await terminal.kill();
  }
}

export async function lostWork(bench: Bench): Promise<void> {
  const { workloads, runs } = bench;
  const cwd = workloads.made('lost', (folder) => {
    cpSync(workloads.history(), folder, { recursive: true });
    addLostWork(folder);
  });

  const peer = newestGit();
  const fsck = [peer.path, 'fsck', '--no-reflogs', '--connectivity-only', '--no-progress'];
  const timeOf = async (command: readonly string[]) => {
    const { milliseconds, megabytes, output } = await timeCommand(bench, cwd, command);

    return { sample: { milliseconds, megabytes }, output };
  };
  const peers = [{ name: `${peer.name} fsck`, run: async () => (await timeOf(fsck)).sample }];

  async function listAll(): Promise<Sample> {
    const { sample, output } = await timeOf([...REFS_TUI, 'recover', '--json']);
    const found = output.match(new RegExp(LOST_ROW, 'g'))?.length;
    if (found !== TOPICS) throw new Error(`recover lists ${found} of ${TOPICS} lost branches`);

    return sample;
  }

  await compare('First rows of Lost, 10,000 reflog lines', runs, () => timeToLostRows(cwd), peers);
  await compare('`recover`, 2,000 lost branches with verdicts', runs, listAll, peers);
}
