import type { RefName } from '../../model/ref.ts';
import { assertWritable } from '../../model/ref-name.ts';
import { sameValue, valueOf } from '../../model/ref-value.ts';
import { parseReflog, type ReflogLine } from '../../model/reflog.ts';
import { toText } from '../../text/bytes.ts';
import type { RefStore } from '../ref-store.ts';
import type { ReflogWrite } from '../types.ts';
import { fitsInArgument, type Git } from './git.ts';

const NAMES_PER_COMMAND = 200;

async function dropReflogs(git: Git, names: readonly RefName[]): Promise<void> {
  for (let start = 0; start < names.length; start += NAMES_PER_COMMAND) {
    const share = names.slice(start, start + NAMES_PER_COMMAND).map(toText);
    await git.run(['reflog', 'drop', ...share], { mode: 'write' });
  }
}

/** False where git refuses the line, as it does when an object is missing. */
async function appendLine(git: Git, name: RefName, line: ReflogLine): Promise<boolean> {
  const { code } = await git.run(
    ['reflog', 'write', '--', toText(name), line.from, line.to, toText(line.message)],
    {
      mode: 'write',
      expect: 'any',
      env: {
        GIT_COMMITTER_NAME: toText(line.name),
        GIT_COMMITTER_EMAIL: toText(line.email),
        GIT_COMMITTER_DATE: `@${line.date}`,
      },
    },
  );

  return code === 0;
}

/** Needs `git reflog write`, which came with 2.52 and takes one line at a time, as arguments. */
export async function writeReftableLogs(
  git: Git,
  store: RefStore,
  writes: readonly ReflogWrite[],
): Promise<RefName[]> {
  for (const { name } of writes) assertWritable(name);

  const hasCommand = await git.isAtLeast(2, 52);
  const fits = ({ name }: ReflogWrite) => hasCommand && fitsInArgument(name);
  const refused = new Set(writes.filter((write) => write.reflog && !fits(write)));
  const writable = writes.filter(fits);
  const names = writable.map(({ name }) => name);
  const [refs, reflogs] = await Promise.all([store.readNamedRefs(names), store.readReflogs(names)]);

  // Git keeps the reflog of a deleted symbolic ref, and drops one only by a name that resolves.
  const isStuck = (name: RefName) => reflogs.has(name) && !refs.get(name)?.oid;

  await dropReflogs(
    git,
    [...reflogs.keys()].filter((name) => !isStuck(name)),
  );

  for (const write of writable.filter(({ name }) => !isStuck(name))) {
    const { name, value, reflog } = write;
    const ref = refs.get(name);

    // Someone committed in the moment since we set the ref: their lines go after ours.
    const theirs = ref && !sameValue(valueOf(ref), value) ? (reflogs.get(name) ?? '') : '';

    for (const line of parseReflog(reflog + theirs)) {
      if (!(await appendLine(git, name, line))) refused.add(write);
    }
  }

  return Array.from(refused, ({ name }) => name);
}
