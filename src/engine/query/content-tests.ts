// The terms that look at what a ref holds: its subject, its id and the files that it changes.
import { decodeFrom, peel, subjectOf } from '../../model/git-object.ts';
import { compileGlob } from '../../model/glob.ts';
import type { Bytes } from '../../text/bytes.ts';
import type { ReadonlyRepoView } from '../readonly-repo-view.ts';
import { isCaseSensitive } from './fuzzy.ts';
import type { Test } from './term.ts';

export function subjectTest(text: string, { objects }: ReadonlyRepoView): Test {
  const wanted = text.normalize();
  const keepsCase = isCaseSensitive(text);

  return ({ oid }) => {
    const object = oid === null ? undefined : objects.get(oid);
    if (object?.type !== 'commit' && object?.type !== 'tag') return undefined;

    const subject = decodeFrom(object, subjectOf(object)).normalize();

    return (keepsCase ? subject : subject.toLowerCase()).includes(wanted);
  };
}

/** An annotated tag answers to its own id, and to that of what it tags. */
export function idTest(prefix: string, { objects }: ReadonlyRepoView): Test {
  return ({ oid }) =>
    oid === null ? undefined : oid.startsWith(prefix) || peel(objects, oid).startsWith(prefix);
}

/** Matches as a pathspec of git does from the top folder: a file, a folder, or a glob. */
export function pathTest(glob: Bytes, repo: ReadonlyRepoView): Test {
  const pathspec = glob.replace(/^\.(?:\/+|$)/, '');
  const folder = pathspec.replace(/(?<=[^/])$/, '/');
  const matchesGlob = compileGlob(pathspec);
  const matches = (path: Bytes) =>
    path === pathspec || path.startsWith(folder) || matchesGlob(path);

  return (ref) => repo.changedPathsOf(ref)?.some(matches);
}
