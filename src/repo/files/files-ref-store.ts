import { compareBytes, type Bytes } from '../../model/bytes.ts';
import { idLength, type Location } from '../../model/location.ts';
import type { Ref, RefName } from '../../model/ref.ts';
import { assertWritable, classifyName, isRootRef, PSEUDO_REFS } from '../../model/ref-name.ts';
import { serializeValue, valueOf, type RefValue } from '../../model/ref-value.ts';
import type { RefStore } from '../ref-store.ts';
import type { ReflogWrite, RefRange } from '../repository.ts';
import { listFolder, pathIn, readBytes, stampOf } from './file-system.ts';
import { LockFile } from './lock-file.ts';
import { parseLooseRef, readLooseRef, readLooseRefs } from './loose-refs.ts';
import { spansOf, type Span } from './name-spans.ts';
import { readPackedRefs } from './packed-refs.ts';
import { readReflogFiles, writeReflogFiles } from './reflogs.ts';
import { worktreeFile } from './worktrees.ts';

/** Git gives up on a longer chain of symbolic refs. */
const MAX_SYMBOLIC_DEPTH = 5;

/** Merges two sorted lists; a loose ref hides the packed one of the same name. */
function overlay(loose: readonly Ref[], packed: readonly Ref[]): Ref[] {
  const refs: Ref[] = [];
  let next = 0;

  for (const ref of loose) {
    while (next < packed.length && packed[next]!.name < ref.name) refs.push(packed[next++]!);
    if (packed[next]?.name === ref.name) next++;
    refs.push(ref);
  }

  return refs.concat(packed.slice(next));
}

/**
 * Git's `files` ref format, for both backends. Git's own listing hides broken refs, and
 * before 2.42 cannot skip a range. Loose refs are read before packed ones, as git does, so that a
 * ref being packed meanwhile is not missed.
 */
export class FilesRefStore implements RefStore {
  readonly #packedPath: string;
  readonly #packedCache = new Map<string, Ref[]>();
  #packedStamp = '';

  constructor(readonly location: Location) {
    this.#packedPath = `${location.commonDir}/packed-refs`;
  }

  async readRefs(range: RefRange = {}): Promise<Ref[]> {
    const spans = spansOf(range);
    const loose = await readLooseRefs(this.location, spans);

    return overlay(await this.#resolveAll(loose), await this.#readPacked(spans));
  }

  async readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>> {
    const refs = await this.#resolveAll(await this.#readUnresolved(names));

    return new Map(refs.map((ref) => [ref.name, ref]));
  }

  async readRootRefs(): Promise<Ref[]> {
    const names = listFolder(this.location.gitDir)
      .map((entry) => entry.name)
      .filter((name) => isRootRef(name) || PSEUDO_REFS.includes(name));
    const refs = await this.readNamedRefs(names);

    return [...refs.values()].sort((left, right) => compareBytes(left.name, right.name));
  }

  async readHead(worktree: Bytes | null): Promise<RefValue | null> {
    const contents = readBytes(pathIn(this.location.commonDir, worktreeFile(worktree, 'HEAD')));

    return contents === null
      ? null
      : valueOf(parseLooseRef('HEAD', contents, idLength(this.location)));
  }

  async readReflogs(names: readonly RefName[]): Promise<Map<RefName, Bytes>> {
    return readReflogFiles(this.location, names);
  }

  async writeReflogs(writes: readonly ReflogWrite[]): Promise<RefName[]> {
    await writeReflogFiles(this.location, writes);

    return [];
  }

  async pointHead(worktree: Bytes | null, branch: RefName): Promise<void> {
    const { location } = this;
    const contents = serializeValue({ target: branch });

    assertWritable(branch);
    await LockFile.replace(location, location.commonDir, worktreeFile(worktree, 'HEAD'), contents);
  }

  /** The packed refs with these names, whether or not a loose ref hides them. */
  readPackedByName(names: readonly RefName[]): Promise<Ref[]> {
    const spans = [...new Set(names)].sort().map((name) => ({ start: name, end: `${name}\0` }));

    return readPackedRefs(this.#packedPath, idLength(this.location), spans);
  }

  async #readUnresolved(names: readonly RefName[]): Promise<Ref[]> {
    const loose: Ref[] = [];
    const others: RefName[] = [];

    for (const name of names) {
      if (classifyName(name) === 'unsafe') continue;

      const ref = readLooseRef(this.location, name);
      if (ref) loose.push(ref);
      else others.push(name);
    }

    return others.length === 0 ? loose : loose.concat(await this.readPackedByName(others));
  }

  async #resolveAll(refs: Ref[]): Promise<Ref[]> {
    for (const [index, ref] of refs.entries()) {
      if (ref.target === undefined) continue;

      let end: Ref | undefined = ref;
      for (let depth = 1; end?.target !== undefined && depth < MAX_SYMBOLIC_DEPTH; depth++) {
        [end] = await this.#readUnresolved([end.target]);
      }
      refs[index] = { ...ref, oid: end?.oid ?? null };
    }

    return refs;
  }

  /** A live refresh mostly follows a change to a loose ref, so the parsed file is kept. */
  async #readPacked(spans: readonly Span[]): Promise<Ref[]> {
    const stamp = stampOf(this.#packedPath);
    if (stamp !== this.#packedStamp) this.#packedCache.clear();
    this.#packedStamp = stamp;

    const key = JSON.stringify(spans);
    const refs =
      this.#packedCache.get(key) ??
      (await readPackedRefs(this.#packedPath, idLength(this.location), spans));
    if (stamp === this.#packedStamp) this.#packedCache.set(key, refs);

    return refs;
  }
}
