// Diffs for people to read: in our own view, or in the user's pager.
import type { Config } from '../../../model/config.ts';
import type { Patch, PatchRequest, RangeDiff } from '../../../model/patch.ts';
import type { TerminalFiles } from '../../../model/terminal-files.ts';
import { asLines, toText, type Bytes } from '../../../text/bytes.ts';
import { fitsInArgument, type Git } from '../git.ts';
import type { ObjectView } from '../objects/object-view.ts';
import { PatchParser, type PatchLimits } from './patch-parser.ts';

/** Git takes a file above the threshold for binary, and so never loads it to compare lines. */
const DIFF_TREE = [
  ['-c', 'core.quotePath=false', '-c', 'core.bigFileThreshold=16m'],
  ['diff-tree', '-r', '-p', '-M', '--no-prefix', '--ignore-submodules=none'],
].flat();

/** An argument must be UTF-8, so in a path that is not, each odd byte is matched by a `?`. */
function pathspecOf(path: Bytes): string {
  if (fitsInArgument(path)) return `:(top,literal)${toText(path)}`;

  return `:(top,glob)${path.replace(/[*?[\\\x80-\xff]/g, '?')}`;
}

function argumentsFor({ from, to, only = [] }: RangeDiff): string[] {
  return [from, to, '--', ...only.map(pathspecOf)];
}

/** Null where an object is missing, as in a partial clone. */
export async function readPatch(
  view: ObjectView,
  request: PatchRequest,
  limits: PatchLimits,
  signal?: AbortSignal,
): Promise<Patch | null> {
  const parser = new PatchParser(limits);
  const enough = new AbortController();
  const args =
    'commits' in request ? ['--cc', '--root', '--always', '--stdin'] : argumentsFor(request);

  try {
    const { code } = await view.run([...DIFF_TREE, ...args], {
      input: 'commits' in request ? asLines(request.commits) : '',
      expect: [0, 128],
      signal: signal ? AbortSignal.any([signal, enough.signal]) : enough.signal,
      onOutput(chunk) {
        parser.add(chunk);
        if (parser.isFull) enough.abort();
      },
    });

    return code === 0 ? parser.patch : null;
  } catch (error) {
    if (signal?.aborted || !parser.isFull) throw error;

    return parser.patch;
  }
}

/** Git would keep what a textconv filter gives in a notes ref, and looking must not write. */
function withoutTextconvCaches(config: Config): string[] {
  return config.entries.flatMap(([key]) =>
    /^diff\..+\.cachetextconv$/.test(key) ? ['-c', `${toText(key)}=false`] : [],
  );
}

/** Runs the user's own `git diff` or `git show`, with their pager and settings, until it ends. */
export function pageDiff(
  git: Git,
  request: PatchRequest,
  config: Config,
  terminal: TerminalFiles,
): void {
  const command =
    'commits' in request ? ['show', ...request.commits, '--'] : ['diff', ...argumentsFor(request)];

  // With F, which git sets by default, less would quit at once on a diff that fits the screen.
  const LESS = git.env.LESS === undefined ? 'R' : `${git.env.LESS} -+F`;

  git.runOnTerminal([...withoutTextconvCaches(config), ...command], terminal, {
    LESS,
    GIT_LITERAL_PATHSPECS: undefined,
  });
}
