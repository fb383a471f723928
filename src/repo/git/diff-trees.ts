import { RefsError } from '../../model/errors.ts';
import type { FileChange, FileStat, FileVersion } from '../../model/file-change.ts';
import type { ObjectId } from '../../model/ref.ts';
import { asLines, type Bytes } from '../../text/bytes.ts';
import type { ObjectView } from './object-view.ts';

export interface DiffRequest {
  readonly from: ObjectId;
  readonly to: ObjectId;
  /** The only paths of interest. Default: all. */
  readonly paths?: ReadonlySet<Bytes>;
}

const DIFF_TREE = ['diff-tree', '-r', '-z', '--ignore-submodules=none'];

/** Git dies at a missing tree. A clone that lacks them all must not cost a process for each. */
const MOST_RESTARTS = 4;

const NUMSTAT = /([\d-]+)\t([\d-]+)\t(?:\0([^\0]*)\0)?([^\0]*)\0/g;

function versionOf(mode: string, oid: ObjectId): FileVersion | null {
  return mode === '000000' ? null : [mode, oid].join(' ');
}

/** A raw record: its modes, ids and status, and its path, or both paths of a rename. */
type RawRecord = [fields: string, path: Bytes, newPath?: Bytes];

/** Makes a consumer that adds a list to `diffs` for each commit id, and then its records. */
function rawParser(requests: readonly DiffRequest[], diffs: RawRecord[][]) {
  let rest = '';
  let record: string[] = [];

  function addToRecord(field: string): void {
    const isWhole = record.push(field) === (record[0]!.includes('R') ? 3 : 2);
    if (!isWhole) return;

    if (requests[diffs.length - 1]!.paths?.has(field) ?? true)
      diffs.at(-1)!.push(record as RawRecord);
    record = [];
  }

  return (chunk: Bytes): void => {
    const fields = (rest + chunk).split('\0');
    rest = fields.pop()!;

    for (const field of fields) {
      if (record.length > 0 || field.startsWith(':')) addToRecord(field);
      else if (field === requests[diffs.length]?.to) diffs.push([]);
      else throw new RefsError('git', 'git diff-tree passed over a commit');
    }
  };
}

async function diffRaw(
  view: ObjectView,
  options: readonly string[],
  requests: readonly DiffRequest[],
  signal?: AbortSignal,
): Promise<(RawRecord[] | null)[]> {
  let answers: (RawRecord[] | null)[] = [];

  for (let runs = 0; runs <= MOST_RESTARTS && answers.length < requests.length; runs++) {
    const rest = requests.slice(answers.length);
    const diffs: RawRecord[][] = [];
    const { code } = await view.run([...DIFF_TREE, ...options, '--always', '--stdin'], {
      input: asLines(rest.map(({ from, to }) => `${to} ${from}`)),
      onOutput: rawParser(rest, diffs),
      expect: [0, 128],
      signal,
    });

    answers = answers.concat(diffs, code === 0 ? [] : [null]);
  }

  return requests.map((_, index) => answers[index] ?? null);
}

function changeOf([fields, path]: RawRecord): FileChange {
  const [oldMode, newMode, oldId, newId] = fields.slice(1).split(' ');

  return { path, before: versionOf(oldMode!, oldId!), after: versionOf(newMode!, newId!) };
}

/** What differs between each pair of commits, with no renames; null where a tree is missing. */
export async function diffCommits(
  view: ObjectView,
  requests: readonly DiffRequest[],
  signal?: AbortSignal,
): Promise<(FileChange[] | null)[]> {
  const diffs = await diffRaw(view, ['--no-renames'], requests, signal);

  return diffs.map((records) => records && records.map(changeOf));
}

/** The new paths of files by their old ones, for each pair; null where an object is missing. */
export async function findRenames(
  view: ObjectView,
  requests: readonly DiffRequest[],
  signal?: AbortSignal,
): Promise<(Map<Bytes, Bytes> | null)[]> {
  const diffs = await diffRaw(view, ['-M', '-l0', '--diff-filter=R'], requests, signal);

  return diffs.map((records) => records && new Map(records.map(([, from, to]) => [from, to!])));
}

/** The lines added and removed in each file; null where an object is missing. */
export async function readDiffstat(
  view: ObjectView,
  { from, to }: DiffRequest,
  signal?: AbortSignal,
): Promise<FileStat[] | null> {
  const { code, stdout } = await view.run([...DIFF_TREE, '--numstat', '-M', from, to], {
    expect: [0, 128],
    signal,
  });
  if (code !== 0) return null;

  return Array.from(stdout.matchAll(NUMSTAT), ([, added, removed, renamedFrom, path]) => ({
    path: path!,
    renamedFrom: renamedFrom ?? null,
    added: Number(added) || 0,
    removed: Number(removed) || 0,
    binary: added === '-',
  }));
}
