import { type Location } from '../../model/location.ts';
import type { Ref, RefName } from '../../model/ref.ts';
import { isRootRef, PSEUDO_REFS } from '../../model/ref-name.ts';
import { valueOf, type RefValue } from '../../model/ref-value.ts';
import { type Bytes } from '../../text/bytes.ts';
import { homeOf, homesOf, readLooseRef } from '../files/loose-refs.ts';
import { OUTSIDE_REFS, spansOf, spansOfNames, type NameSpan } from '../files/name-spans.ts';
import { worktreeFile } from '../files/worktree-files.ts';
import { overlay } from '../overlay.ts';
import { byName, resolveSymbolicRefs, sortByName, type RefStore } from '../ref-store.ts';
import type { RefRange } from '../types.ts';
import { Stack } from './stack.ts';

/** The reftable format: read from its files. Only git writes it. */
export class ReftableRefStore implements RefStore {
  constructor(private readonly location: Location) {}

  readRefs(range: RefRange = {}): Promise<Ref[]> {
    return this.#read(spansOf(range));
  }

  async readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>> {
    const pseudo = this.#readPseudoRefs().filter(({ name }) => names.includes(name));

    return byName([...(await this.#read(spansOfNames(names))), ...pseudo]);
  }

  async readRootRefs(): Promise<Ref[]> {
    const roots = (await this.#read(OUTSIDE_REFS)).filter(({ name }) => isRootRef(name));

    return sortByName([...roots, ...this.#readPseudoRefs()]);
  }

  async readHead(worktree: Bytes | null): Promise<RefValue | null> {
    const stack = this.#stack(this.location.commonDir, worktreeFile(worktree, 'reftable'));
    const [head] = await stack.readRefs(spansOfNames(['HEAD']));

    return head ? valueOf(head) : null;
  }

  async readReflogs(names: readonly RefName[]): Promise<Map<RefName, Bytes>> {
    const reflogs = new Map<RefName, Bytes>();

    for (const home of homesOf(this.location)) {
      const own = new Set(names.filter((name) => homeOf(this.location, name) === home));
      if (own.size === 0) continue;

      for (const entry of await this.#stack(home).readReflogs(own)) reflogs.set(...entry);
    }

    return reflogs;
  }

  async readHeadReflog(worktree: Bytes | null): Promise<Bytes> {
    const stack = this.#stack(this.location.commonDir, worktreeFile(worktree, 'reftable'));

    return (await stack.readReflogs(new Set(['HEAD']))).get('HEAD') ?? '';
  }

  #stack(home: string, folder?: Bytes): Stack {
    return new Stack(this.location, home, folder);
  }

  /** These stay files in every ref format. */
  #readPseudoRefs(): Ref[] {
    return PSEUDO_REFS.flatMap((name) => readLooseRef(this.location, name) ?? []);
  }

  async #read(spans: readonly NameSpan[]): Promise<Ref[]> {
    return resolveSymbolicRefs(await this.#readUnresolved(spans), (names) =>
      this.#readUnresolved(spansOfNames(names)),
    );
  }

  async #readUnresolved(spans: readonly NameSpan[]): Promise<Ref[]> {
    let refs: Ref[] = [];

    for (const home of homesOf(this.location)) {
      const stored = await this.#stack(home).readRefs(spans);
      const own = stored.filter(({ name }) => homeOf(this.location, name) === home);
      refs = overlay(refs, own, (ref) => ref.name);
    }

    return refs;
  }
}
