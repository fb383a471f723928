// Values of objects that only git's own machinery can give, each asked for in batches.
import type { GitObject, ObjectType } from '../../../model/git-object.ts';
import type { ObjectId } from '../../../model/ref.ts';
import { asLines, toText, type Bytes } from '../../../text/bytes.ts';
import type { Git } from '../git.ts';

/** As many ids as safely fit on a command line. */
const ARGUMENTS_AT_ONCE = process.platform === 'win32' ? 300 : 5000;

/** Runs a command that takes no standard input on many items, and gives all its lines. */
async function linesForAll(
  git: Git,
  command: readonly string[],
  items: readonly string[],
  signal?: AbortSignal,
): Promise<Bytes[]> {
  const lines: Bytes[] = [];

  for (let start = 0; start < items.length; start += ARGUMENTS_AT_ONCE) {
    const batch = items.slice(start, start + ARGUMENTS_AT_ONCE);
    await git.readLines([...command, ...batch], (line) => lines.push(line), { signal });
  }

  return lines;
}

/** Objects without their bodies, missing ones left out; null if git gave up, as in a partial clone. */
export async function readOutlines(git: Git, ids: readonly ObjectId[], signal?: AbortSignal) {
  const { code, stdout } = await git.run(
    ['cat-file', '--buffer', '--batch-check=%(objecttype) %(objectsize)'],
    { input: asLines(ids), expect: [0, 128], signal },
  );
  if (code !== 0) return null;

  const outlines = new Map<ObjectId, GitObject>();
  const answer = /(\w+) (\w+)\n/y;

  for (const oid of ids) {
    const [, type, size] = answer.exec(stdout)!;
    if (size !== 'missing')
      outlines.set(oid, { type: type as ObjectType, size: Number(size), body: '' });
  }

  return outlines;
}

/** The size on disk and the delta base of objects that exist. */
export async function readStorage(git: Git, ids: readonly ObjectId[], signal?: AbortSignal) {
  const storage = new Map<ObjectId, { diskSize: number; deltaBase: ObjectId }>();

  await git.readLines(
    ['cat-file', '--buffer', '--batch-check=%(objectname) %(objectsize:disk) %(deltabase)'],
    (line) => {
      const [oid = '', size, deltaBase] = line.split(' ');
      if (deltaBase) storage.set(oid, { diskSize: Number(size), deltaBase });
    },
    { input: asLines(ids), signal },
  );

  return storage;
}

/** For each commit: the checker's output, grade, signer, key, both fingerprints and trust level. */
export async function checkSignatures(
  git: Git,
  commits: readonly ObjectId[],
  signal?: AbortSignal,
): Promise<Bytes[][]> {
  if (commits.length === 0) return [];

  const placeholders = ['%GG', '%G?', '%GS', '%GK', '%GF', '%GP', '%GT'];
  const format = `--format=${placeholders.join('%x00')}`;
  const output = await git.read(
    [
      'log',
      '-z',
      '--no-walk=unsorted',
      '--no-show-signature',
      '--encoding=UTF-8',
      format,
      '--stdin',
    ],
    { input: asLines(commits), signal },
  );
  const values = output.split('\0');

  return commits.map((_, index) =>
    values.slice(index * placeholders.length, (index + 1) * placeholders.length),
  );
}

/** Those of the `Name <email>` contacts that the mailmap changes, with what they become. */
export async function applyMailmap(git: Git, contacts: readonly Bytes[], signal?: AbortSignal) {
  const output = await git.read(['check-mailmap', '--stdin'], { input: asLines(contacts), signal });
  const answers = output.split('\n').map((line) => line.replace(/^</, ' <'));

  return new Map(
    contacts.flatMap((contact, index) =>
      answers[index] === contact ? [] : [[contact, answers[index]!] as const],
    ),
  );
}

/** What `git describe` calls each commit; empty where no tag describes it. */
export async function describeCommits(
  git: Git,
  commits: readonly ObjectId[],
  options: readonly Bytes[],
  signal?: AbortSignal,
): Promise<Bytes[]> {
  // Without `--always`, git would stop at the first commit that it cannot describe.
  const command = ['describe', ...options.map(toText)];
  const names = await linesForAll(git, [...command, '--always'], commits, signal);
  const hexTags = await git.read(['for-each-ref', '--format=%(refname)', 'refs/tags/[0-9a-f]*']);

  for (const [index, name] of names.entries()) {
    const commit = commits[index]!;
    if (!commit.startsWith(name)) continue;

    const mayBeTag = hexTags.includes(`refs/tags/${name}\n`);
    names[index] = mayBeTag ? (await git.read([...command, commit], { expect: 'any' })).trim() : '';
  }

  return names;
}

/** The length to which git shortens an id when nothing else resembles it. */
export async function usualIdLength(git: Git, fullLength: number): Promise<number> {
  const unlikelyId = '9d3e7b15'.repeat(fullLength / 8);

  return (await git.read(['rev-parse', '--short', unlikelyId])).trim().length;
}

/** The ids of all objects that start with one of the prefixes, of four digits or more. */
export function idsStartingWith(git: Git, prefixes: readonly string[], signal?: AbortSignal) {
  const questions = prefixes.map((prefix) => `--disambiguate=${prefix}`);

  return linesForAll(git, ['rev-parse'], questions, signal);
}
