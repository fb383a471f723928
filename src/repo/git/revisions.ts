import type { ObjectId } from '../../model/ref.ts';
import { asLines, type Bytes } from '../../text/bytes.ts';
import type { Environment } from '../types.ts';
import type { Git } from './git.ts';

export async function resolveRevisions(
  git: Git,
  revisions: readonly Bytes[],
  env?: Environment,
): Promise<(ObjectId | null)[]> {
  if (revisions.length === 0) return [];

  const { code, stdout } = await git.run(['cat-file', '--batch-check=%(objectname)', '--buffer'], {
    input: asLines(revisions.map((revision) => (/[\r\n\0]/.test(revision) ? '' : revision))),
    expect: [0, 128],
    env,
  });
  const lines = stdout.split('\n').slice(0, -1);
  const ids = lines.map((line) => (/^[0-9a-f]+$/.test(line) ? line : null));
  if (code === 0) return ids;

  // Git dies at some revisions that it cannot resolve, such as `@{upstream}` with none set.
  return [...ids, null, ...(await resolveRevisions(git, revisions.slice(ids.length + 1), env))];
}
