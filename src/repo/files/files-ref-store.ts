import { RefsError } from '../../model/errors.ts';
import { idLength, type Location } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import type { Ref, RefName } from '../../model/ref.ts';
import { classifyName, isRootRef, PSEUDO_REFS } from '../../model/ref-name.ts';
import { valueOf, type RefValue } from '../../model/ref-value.ts';
import type { Bytes } from '../../text/bytes.ts';
import { overlay } from '../overlay.ts';
import { byName, resolveSymbolicRefs, sortByName, type RefStore } from '../ref-store.ts';
import type { RefRange } from '../types.ts';
import { listFolder, pathIn, readBytes, stampOf } from './file-system.ts';
import { parseLooseRef, readLooseRef, readLooseRefs, readRefFile } from './loose-refs.ts';
import { spansOf, spansOfNames, type NameSpan } from './name-spans.ts';
import { readPackedRefs } from './packed-refs.ts';
import { readReflogFiles } from './reflogs.ts';
import { worktreeFile } from './worktree-files.ts';

/** What git leaves in the `HEAD` file when it moves the refs to another format. */
const MIGRATED_HEAD = 'ref: refs/heads/.invalid\n';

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
    if (readRefFile(`${this.location.commonDir}/HEAD`) === MIGRATED_HEAD) {
      throw new RefsError('repository', 'the ref format has changed', 'start refs-tui again');
    }

    const spans = spansOf(range);
    const loose = await readLooseRefs(this.location, spans);

    return overlay(await this.#resolveAll(loose), await this.#readPacked(spans), (ref) => ref.name);
  }

  async readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>> {
    return byName(await this.#resolveAll(await this.#readUnresolved(names)));
  }

  async readRootRefs(): Promise<Ref[]> {
    const names = listFolder(this.location.gitDir)
      .map((entry) => entry.name)
      .filter((name) => isRootRef(name) || PSEUDO_REFS.includes(name));
    const refs = await this.readNamedRefs(names);

    return sortByName([...refs.values()]);
  }

  async readHead(worktree: Bytes | null): Promise<RefValue | null> {
    const contents = readRefFile(pathIn(this.location.commonDir, worktreeFile(worktree, 'HEAD')));

    return contents === null
      ? null
      : valueOf(parseLooseRef('HEAD', contents, idLength(this.location)));
  }

  async readReflogs(names: readonly RefName[]): Promise<Map<RefName, Bytes>> {
    return readReflogFiles(this.location, names);
  }

  async readHeadReflog(worktree: Bytes | null): Promise<Bytes> {
    return readBytes(pathIn(this.location.commonDir, worktreeFile(worktree, 'logs/HEAD'))) ?? '';
  }

  /** The packed refs with these names, whether or not a loose ref hides them. */
  readPackedByName(names: readonly RefName[]): Promise<Ref[]> {
    return readPackedRefs(this.#packedPath, idLength(this.location), spansOfNames(names));
  }

  async #readUnresolved(names: readonly RefName[]): Promise<Ref[]> {
    const pace = pacer();
    const loose: Ref[] = [];
    const others: RefName[] = [];

    for (const name of names) {
      if (classifyName(name) === 'unsafe') continue;

      const ref = readLooseRef(this.location, name);
      if (ref) loose.push(ref);
      else others.push(name);
      await pace();
    }

    return others.length === 0 ? loose : loose.concat(await this.readPackedByName(others));
  }

  #resolveAll(refs: Ref[]): Promise<Ref[]> {
    return resolveSymbolicRefs(refs, (names) => this.#readUnresolved(names));
  }

  /** A live refresh mostly follows a change to a loose ref, so the parsed file is kept. */
  async #readPacked(spans: readonly NameSpan[]): Promise<Ref[]> {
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
