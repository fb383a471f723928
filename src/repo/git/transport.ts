// Talks to servers. Results come from porcelain output; what git says is only ever shown.
import type { ServerUpdate } from '../../model/change.ts';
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

export interface PushReport {
  /** For each ref that git reported on: null if it was updated, else the reason. */
  readonly results: ReadonlyMap<RefName, string | null>;
  readonly message: string;
}

/** One `git push`, with a lease on every ref. */
export async function pushUpdates(
  git: Git,
  remote: Bytes,
  updates: readonly ServerUpdate[],
  { isAtomic, ...connection }: Connection & { isAtomic: boolean },
): Promise<PushReport> {
  const { stdout, stderr } = await git.run(
    [
      'push',
      '--porcelain',
      isAtomic ? '--atomic' : '--no-atomic',
      '--no-follow-tags',
      '--recurse-submodules=no',
      ...updates.map(({ name, from }) => `--force-with-lease=${toText(name)}:${from ?? ''}`),
      '--',
      toText(remote),
      ...updates.map(({ name, to }) => `${to ?? ''}:${toText(name)}`),
    ],
    runOptions(connection),
  );
  const results = new Map<RefName, string | null>();

  // With several push URLs a ref is reported once for each, and any refusal counts.
  for (const [, flag, name, summary] of stdout.matchAll(/^(.)\t[^\t:]*:([^\t]+)\t(.*)$/gm)) {
    results.set(name!, flag === '!' ? display(summary!) : (results.get(name!) ?? null));
  }

  return { results, message: quoteGit(stderr) };
}
