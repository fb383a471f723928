import { asLines, toBytes, toText, type Bytes } from '../../model/bytes.ts';
import type { RefName } from '../../model/ref.ts';
import { assertWritable } from '../../model/ref-name.ts';
import { formatReflogLine, parseReflog, type ReflogLine } from '../../model/reflog.ts';
import type { ReflogWrite } from '../repository.ts';
import type { Git } from './git.ts';

const FORMAT = '--format=%gD%x00%H%x00%gn%x00%ge%x00%gs';

/** Git shows only each line's new id, so the old one is taken from the line before it. */
export async function readReftableLogs(
  git: Git,
  names: readonly RefName[],
): Promise<Map<RefName, Bytes>> {
  const logs = new Map<RefName, Omit<ReflogLine, 'from'>[]>();

  if (names.length > 0) {
    await git.readLines(
      [
        'log',
        '--walk-reflogs',
        '--no-show-signature',
        '--date=raw',
        FORMAT,
        '--ignore-missing',
        '--stdin',
        '--',
      ],
      (line) => {
        const [selector = '', to = '', name = '', email = '', message = ''] = line.split('\0');
        const [ref = '', date = ''] = selector.slice(0, -1).split('@{');

        if (!logs.has(ref)) logs.set(ref, []);
        logs.get(ref)!.unshift({ to, name, email, date, message });
      },
      { input: asLines(names) },
    );
  }

  return new Map(
    Array.from(logs, ([ref, lines]) => {
      const from = (index: number) => lines[index - 1]?.to ?? '0'.repeat(lines[0]!.to.length);

      return [
        ref,
        lines.map((line, index) => formatReflogLine({ ...line, from: from(index) })).join(''),
      ];
    }),
  );
}

/** Needs `git reflog write`, which came with 2.52 and takes one line at a time. */
export async function writeReftableLogs(
  git: Git,
  writes: readonly ReflogWrite[],
): Promise<RefName[]> {
  const canWrite = await git.isAtLeast(2, 52);
  const fits = ({ name }: ReflogWrite) =>
    canWrite && toBytes(Buffer.from(toText(name)).toString()) === name;
  const refused = writes.filter((write) => write.reflog && !fits(write)).map(({ name }) => name);
  const writable = writes.filter(fits);

  for (const { name } of writable) assertWritable(name);

  for (let start = 0; start < writable.length; start += 200) {
    const names = writable.slice(start, start + 200).map(({ name }) => toText(name));

    // A ref without a reflog is reported as an error, and the others are still dropped.
    await git.run(['reflog', 'drop', ...names], { mode: 'write', expect: 'any' });
  }

  for (const { name, reflog } of writable) {
    let isWhole = true;

    for (const line of parseReflog(reflog)) {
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
      isWhole &&= code === 0;
    }

    if (!isWhole) refused.push(name);
  }

  return refused;
}
