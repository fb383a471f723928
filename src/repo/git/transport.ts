// Talks to servers. Results come from porcelain output; what git says is only ever shown.
import { RefsError } from '../../model/errors.ts';
import type { ObjectId, RefName } from '../../model/ref.ts';
import { toText, type Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { quoteGit, type Git, type RunOptions } from './git.ts';

export interface Connection {
  readonly signal?: AbortSignal;
  /** Whether a password may be asked for on the terminal. Otherwise needing one fails at once. */
  readonly canPrompt?: boolean;
  /** Receives git's latest line of progress, made harmless. */
  readonly onStatus?: (line: string) => void;
}

export interface ServerState {
  readonly refs: ReadonlyMap<RefName, ObjectId>;
  readonly defaultBranch: RefName | null;
}

export function runOptions({ signal, canPrompt, onStatus }: Connection): RunOptions {
  return {
    signal,
    expect: 'any',
    mode: canPrompt ? 'interactive' : 'network',
    env: canPrompt ? {} : { GIT_TERMINAL_PROMPT: '0' },
    onMessage(chunk) {
      const line = chunk.split(/[\r\n]+/).findLast((part) => part.trim());
      if (line) onStatus?.(display(line.trim()));
    },
  };
}

/** What a remote holds now. A remote may push to another place than it fetches from. */
export async function listServer(
  git: Git,
  remote: Bytes,
  direction: 'fetch' | 'push',
  connection: Connection,
): Promise<ServerState> {
  const name = toText(remote);
  const urlFor = async (...flags: string[]) =>
    toText(await git.read(['remote', 'get-url', ...flags, '--', name])).trimEnd();
  const [fetchUrl, pushUrl] =
    direction === 'push' ? await Promise.all([urlFor(), urlFor('--push')]) : [];
  const place = pushUrl === fetchUrl ? name : pushUrl!;

  const { code, stdout, stderr } = await git.run(
    ['ls-remote', '--symref', '--', place],
    runOptions(connection),
  );
  if (code !== 0)
    throw new RefsError('git', `cannot reach ${display(remote)}: ${quoteGit(stderr)}`);

  return {
    refs: new Map(
      Array.from(stdout.matchAll(/^([0-9a-f]+)\t(refs\/[^\n^]+)$/gm), ([, oid, ref]) => [
        ref!,
        oid!,
      ]),
    ),
    defaultBranch: /^ref: ([^\t\n]+)\tHEAD$/m.exec(stdout)?.[1] ?? null,
  };
}
