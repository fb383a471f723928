// What git reports of a worktree other than the current one, or on a repository nested in it.
import { mkdtempSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { ObjectId } from '../../model/ref.ts';
import { asLines, toBuffer, toText, type Bytes } from '../../text/bytes.ts';
import { fitsInArgument, Git, type RunOptions } from './git.ts';
import { resolveRevisions } from './revisions.ts';
import { ScratchFolder } from './scratch-folder.ts';

/** Where git is to look. */
export interface GitPlace {
  readonly gitDir: Bytes;
  /** Absent where only the git directory is to be read. */
  readonly workTree?: Bytes;
  readonly signal?: AbortSignal;
}

export interface StatusLine {
  /** The two letters of `git status --short`. */
  readonly code: string;
  readonly path: Bytes;
}

export interface IndexEntry {
  readonly path: Bytes;
  readonly mode: string;
  readonly oid: ObjectId;
  readonly isAssumedUnchanged: boolean;
  readonly isSkipped: boolean;
}

/** A hook that runs refs-tui has these set, for another worktree than the one in question. */
const ELSEWHERE = Object.fromEntries(
  ['GIT_INDEX_FILE', 'GIT_COMMON_DIR', 'GIT_OBJECT_DIRECTORY', 'GIT_PREFIX'].map((name) => [
    name,
    undefined,
  ]),
);

/** A file monitor would start a daemon in the worktree, and neither cache is proof. */
const LOOKING_AFRESH = ['-c', 'core.fsmonitor=false', '-c', 'core.untrackedCache=false'];

const links = new ScratchFolder(() => {});

/** Node names only UTF-8 to a program, so any other path is lent the name of a link to it. */
export function withTextPath<T>(path: Bytes, work: (path: string) => Promise<T>): Promise<T> {
  if (fitsInArgument(path)) return work(toText(path));

  return links.use((folder) => {
    const link = join(mkdtempSync(join(folder, 'link-')), 'folder');
    symlinkSync(toBuffer(path), link);

    return work(link);
  });
}

function ask(git: Git, place: GitPlace, args: readonly string[], options?: RunOptions) {
  const { gitDir, workTree = gitDir, signal } = place;

  return withTextPath(gitDir, (GIT_DIR) =>
    withTextPath(workTree, (cwd) => {
      const there = new Git(cwd, { ...git.env, ...ELSEWHERE, GIT_DIR, GIT_WORK_TREE: '.' });

      return there.read([...LOOKING_AFRESH, ...args], { signal, ...options });
    }),
  );
}

function split(output: Bytes, terminator: string): Bytes[] {
  return output.split(terminator).slice(0, -1);
}

/** Every untracked file, and each file or folder that an ignore pattern matches. */
export async function readWholeStatus(git: Git, place: GitPlace): Promise<StatusLine[]> {
  const output = await ask(git, place, [
    'status',
    '--porcelain',
    '-z',
    '--no-renames',
    '--untracked-files=all',
    '--ignored=matching',
    '--ignore-submodules=dirty',
  ]);

  return split(output, '\0').map((line) => ({ code: line.slice(0, 2), path: line.slice(3) }));
}

export async function countStaged(git: Git, place: GitPlace): Promise<number> {
  const args = ['diff', '--cached', '--name-only', '--no-renames', '-z'];

  return split(await ask(git, place, args), '\0').length;
}

export async function readIndex(git: Git, place: GitPlace): Promise<IndexEntry[]> {
  const output = await ask(git, place, ['ls-files', '--stage', '-v', '--sparse', '-z']);

  return split(output, '\0').map((line) => {
    const [tag = '', mode = '', oid = ''] = line.split(' ', 3);

    return {
      path: line.slice(line.indexOf('\t') + 1),
      mode,
      oid,
      isAssumedUnchanged: tag !== tag.toUpperCase(),
      isSkipped: tag.toUpperCase() === 'S',
    };
  });
}

/** The ids that `git add` would give these files, after filters and line-end conversion. */
export async function idsIfAdded(
  git: Git,
  place: GitPlace,
  paths: readonly Bytes[],
): Promise<ObjectId[]> {
  if (paths.length === 0) return [];

  const octal = (byte: string) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  const input = asLines(paths.map((path) => `"${path.replace(/["\\\r\n]/g, octal)}"`));

  return split(await ask(git, place, ['hash-object', '--stdin-paths'], { input }), '\n');
}

/** What the index names and `head` does not hold: staged blobs, cached trees, sides of conflicts. */
export async function objectsOnlyInIndex(
  git: Git,
  place: GitPlace,
  head: ObjectId | null,
): Promise<ObjectId[]> {
  const args = ['rev-list', '--single-worktree', '--objects', '--no-object-names'];
  const wanted = ['--missing=allow-any', '--indexed-objects', ...(head ? [`^${head}^{tree}`] : [])];
  const env = { GIT_NO_REPLACE_OBJECTS: '1' };

  return split(await ask(git, place, [...args, ...wanted], { env }), '\n');
}

/** Whether `HEAD`, a branch or the stash has a commit that no remote-tracking branch has. */
export async function hasUnpushedCommits(git: Git, place: GitPlace): Promise<boolean> {
  const args = ['rev-list', '-1', '--exclude=refs/tags/*', '--all', '--not', '--remotes'];

  return (await ask(git, place, args)) !== '';
}

/** Whether a tag has a commit that no remote-tracking branch has. The tag may have been fetched. */
export async function hasCommitsOnlyInTags(git: Git, place: GitPlace): Promise<boolean> {
  return (await ask(git, place, ['rev-list', '-1', '--tags', '--not', '--remotes'])) !== '';
}

export async function storedAmong(git: Git, ids: readonly ObjectId[]): Promise<Set<ObjectId>> {
  const found = await resolveRevisions(git, [...new Set(ids)], { GIT_NO_REPLACE_OBJECTS: '1' });

  return new Set(found.filter((oid) => oid !== null));
}

/** Puts a `HEAD` at a commit, and touches neither index nor files. */
export async function detachHead(git: Git, place: GitPlace, oid: ObjectId): Promise<void> {
  const args = ['update-ref', '--no-deref', '-m', 'refs-tui: undo', 'HEAD', oid];

  await ask(git, place, args, { mode: 'write' });
}
