import { asLines, type Bytes } from '../../model/bytes.ts';
import { RefsError } from '../../model/errors.ts';
import type { FileChange, FileStat, FileVersion } from '../../model/file-change.ts';
import type { ObjectId } from '../../model/ref.ts';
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

/** Makes a consumer that adds a list to `diffs` for each commit id, and then its raw records. */
function rawParser(requests: readonly DiffRequest[], diffs: FileChange[][]) {
  let rest = '';
  let record: string | null = null;

  function addChange(fields: string, path: Bytes): void {
    if (requests[diffs.length - 1]!.paths?.has(path) === false) return;

    const [oldMode, newMode, oldId, newId] = fields.slice(1).split(' ');
    diffs.at(-1)!.push({
      path,
      before: versionOf(oldMode!, oldId!),
      after: versionOf(newMode!, newId!),
    });
  }

  return (chunk: Bytes): void => {
    const fields = (rest + chunk).split('\0');
    rest = fields.pop()!;

    for (const field of fields) {
      if (record !== null) {
        addChange(record, field);
        record = null;
      } else if (field.startsWith(':')) record = field;
      else if (field === requests[diffs.length]?.to) diffs.push([]);
      else throw new RefsError('git', 'git diff-tree passed over a commit');
    }
  };
}

/** What differs between each pair of commits, with no renames; null where a tree is missing. */
export async function diffCommits(
  view: ObjectView,
  requests: readonly DiffRequest[],
  signal?: AbortSignal,
): Promise<(FileChange[] | null)[]> {
  let answers: (FileChange[] | null)[] = [];

  for (let runs = 0; runs <= MOST_RESTARTS && answers.length < requests.length; runs++) {
    const rest = requests.slice(answers.length);
    const diffs: FileChange[][] = [];
    const { code } = await view.run([...DIFF_TREE, '--no-renames', '--always', '--stdin'], {
      input: asLines(rest.map(({ from, to }) => `${to} ${from}`)),
      onOutput: rawParser(rest, diffs),
      expect: [0, 128],
      signal,
    });

    answers = answers.concat(diffs, code === 0 ? [] : [null]);
  }

  return requests.map((_, index) => answers[index] ?? null);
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
