import { appendFileSync } from 'node:fs';
import type { Config } from '../../model/config.ts';
import { idLength } from '../../model/location.ts';
import type { RefName } from '../../model/ref.ts';
import { assertWritable } from '../../model/ref-name.ts';
import { oidOf, serializeValue, type RefValue } from '../../model/ref-value.ts';
import { formatReflogLine, type ReflogLine } from '../../model/reflog.ts';
import { toBuffer, toBytes, type Bytes } from '../../text/bytes.ts';
import type { RefStore } from '../ref-store.ts';
import type { Environment } from '../types.ts';
import { exists, pathIn } from './file-system.ts';
import { LockFile } from './lock-file.ts';
import { worktreeFile } from './worktree-files.ts';
import type { WriteRules } from './write-rules.ts';

type LogNote = Omit<ReflogLine, 'from' | 'to'>;

/** Who logs a change, when and why. The name comes from where git would take it. */
export function logNote(config: Config, env: Environment, message: Bytes): LogNote {
  const partOf = (field: string, fallback = '') => {
    const given = env[`GIT_COMMITTER_${field.toUpperCase()}`];
    const configured = config.get(`committer.${field}`) || config.get(`user.${field}`);

    return (given ? toBytes(given) : configured || toBytes(fallback)).replace(/[<>\n]/g, '');
  };
  const now = new Date();

  return {
    name: partOf('name', 'refs-tui'),
    email: partOf('email', env.EMAIL),
    date: `${Math.floor(now.getTime() / 1000)} ${/[+-]\d{4}/.exec(now.toTimeString())![0]}`,
    message: message.replace(/[ \t\r\n]+/g, ' '),
  };
}

async function resolve(store: RefStore, value: RefValue | null) {
  if (!value || !('target' in value)) return oidOf(value);

  return (await store.readNamedRefs([value.target])).get(value.target)?.oid;
}

/** What `git symbolic-ref HEAD` does in the `files` format. It adds to a reflog, but starts none. */
export async function writeHeadFile(
  store: RefStore,
  rules: WriteRules,
  { worktree, branch, note }: { worktree: Bytes | null; branch: RefName; note: LogNote },
): Promise<void> {
  const { location } = rules;
  const log = pathIn(location.commonDir, worktreeFile(worktree, 'logs/HEAD'));

  assertWritable(branch);
  const lock = await LockFile.acquireRef(rules, location.commonDir, worktreeFile(worktree, 'HEAD'));

  try {
    const from =
      (await resolve(store, await store.readHead(worktree))) ?? '0'.repeat(idLength(location));
    const to = await resolve(store, { target: branch });

    lock.write(serializeValue({ target: branch }), { durable: rules.flushesRefs });
    if (to && exists(log)) appendFileSync(log, toBuffer(formatReflogLine({ ...note, from, to })));
    lock.commit();
  } finally {
    lock.release();
  }
}
