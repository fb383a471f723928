import { constants, readFileSync, readlinkSync } from 'node:fs';
import { hasCode } from '../../model/errors.ts';
import { idLength, isPerWorktree, type Location } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import type { Ref, RefName } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { sortByName } from '../ref-store.ts';
import { listFolder, pathIn, readBytes, unlessAbsent, type Path } from './file-system.ts';
import { spansHold, spansTouch, type NameSpan } from './name-spans.ts';

/** Follows no link, and does not wait for a named pipe. Node takes these bits as it does a string. */
const PLAIN_FILE = (constants.O_NOFOLLOW | constants.O_NONBLOCK) as unknown as string;

/** The git directory that holds the files of a ref: its worktree's own, or the shared one. */
export function homeOf(location: Location, name: RefName): string {
  return isPerWorktree(name) ? location.gitDir : location.commonDir;
}

export function homesOf({ commonDir, gitDir }: Location): string[] {
  return commonDir === gitDir ? [commonDir] : [commonDir, gitDir];
}

/** A symbolic link into `refs/` is the old form of a symbolic ref (`core.preferSymlinkRefs`). */
export function readRefFile(path: Path): Bytes | null {
  return unlessAbsent(() => {
    try {
      return readFileSync(path, { encoding: 'latin1', flag: PLAIN_FILE });
    } catch (error) {
      if (!hasCode(error, 'ELOOP')) throw error;

      const target = readlinkSync(path, 'latin1');

      return target.startsWith('refs/') ? `ref: ${target}\n` : readBytes(path);
    }
  }, null);
}

/** Parses a ref file. A symbolic ref comes back unresolved. */
export function parseLooseRef(name: RefName, contents: Bytes, length: number): Ref {
  if (contents.startsWith('ref:')) {
    return { name, oid: null, target: contents.slice(4).replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '') };
  }

  // Git ignores whatever follows the id and a blank, which is how it reads FETCH_HEAD.
  const id = /^[0-9a-f]+(?=$|[ \t\r\n])/i.exec(contents)?.[0];

  return id?.length === length && /[^0]/.test(id)
    ? { name, oid: id.toLowerCase() }
    : { name, oid: null, garbage: contents };
}

export function readLooseRef(location: Location, name: RefName): Ref | null {
  const contents = readRefFile(pathIn(homeOf(location, name), name));

  return contents === null ? null : parseLooseRef(name, contents, idLength(location));
}

/** Git takes any file in its directory that holds an id for a ref. */
export function readStrayRefs(
  location: Location,
  candidatesAmong: (entries: readonly Bytes[]) => RefName[],
): Ref[] {
  if (location.refFormat !== 'files') return [];

  const entries = listFolder(location.gitDir).map(({ name }) => name);

  return candidatesAmong(entries).flatMap((name) => readLooseRef(location, name) ?? []);
}

function* namesUnder(home: string, folder: Bytes, spans: readonly NameSpan[]): Generator<RefName> {
  for (const entry of listFolder(pathIn(home, folder))) {
    const name = folder + entry.name;
    if (entry.name.startsWith('.') || entry.name.endsWith('.lock')) continue;

    if (!entry.isFile() && spansTouch(spans, `${name}/`)) {
      yield* namesUnder(home, `${name}/`, spans);
    }
    if (!entry.isDirectory() && spansHold(spans, name)) yield name;
  }
}

/** Reads the loose refs in the spans, sorted; folders outside them are not opened. */
export async function readLooseRefs(
  location: Location,
  spans: readonly NameSpan[],
): Promise<Ref[]> {
  const pace = pacer();
  const refs: Ref[] = [];

  for (const home of homesOf(location)) {
    for (const name of namesUnder(home, 'refs/', spans)) {
      const ref = homeOf(location, name) === home ? readLooseRef(location, name) : null;
      if (ref) refs.push(ref);
      if (refs.length % 64 === 0) await pace();
    }
  }

  return sortByName(refs);
}
