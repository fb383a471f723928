import { compareBytes, toText, type Bytes } from '../../model/bytes.ts';
import type { Location } from '../../model/location.ts';
import type { Ref, RefName } from '../../model/ref.ts';
import { assertWritable, PSEUDO_REFS } from '../../model/ref-name.ts';
import type { RefValue } from '../../model/ref-value.ts';
import { headNameOf } from '../../model/worktree.ts';
import { readLooseRef } from '../files/loose-refs.ts';
import { spansHold, spansOf } from '../files/name-spans.ts';
import type { RefStore } from '../ref-store.ts';
import type { ReflogWrite, RefRange } from '../repository.ts';
import type { Git } from './git.ts';
import { readReftableLogs, writeReftableLogs } from './reftable-logs.ts';

/** The folder that a prefix lies in, which as a pattern selects a superset of it. */
function folderOf(prefix: Bytes): Bytes {
  return prefix.slice(0, prefix.lastIndexOf('/') + 1) || 'refs/';
}

/** The reftable format, through git. Every git that has the format has the options used here. */
export class ReftableRefStore implements RefStore {
  constructor(
    private readonly git: Git,
    private readonly location: Location,
  ) {}

  async readRefs(range: RefRange = {}): Promise<Ref[]> {
    const spans = spansOf(range);
    const folders = new Set(range.prefixes?.map(folderOf));
    const skipped = (range.skip ?? []).filter((prefix) => /^[\w/-]+\/$/.test(prefix));
    const refs = await this.#list(
      skipped.map((prefix) => `--exclude=${prefix}`),
      folders.size > 20 ? [] : [...folders],
    );

    return refs.filter((ref) => spansHold(spans, ref.name));
  }

  async readNamedRefs(names: readonly RefName[]): Promise<Map<RefName, Ref>> {
    const wanted = new Set(names);
    const roots = names.some((name) => !name.startsWith('refs/')) ? await this.readRootRefs() : [];
    const refs = [...roots, ...(await this.readRefs({ prefixes: names }))];

    return new Map(refs.filter((ref) => wanted.has(ref.name)).map((ref) => [ref.name, ref]));
  }

  async readRootRefs(): Promise<Ref[]> {
    const roots = await this.#list(['--include-root-refs', '--exclude=refs/'], []);
    const pseudo = PSEUDO_REFS.flatMap((name) => readLooseRef(this.location, name) ?? []);

    return [...roots, ...pseudo].sort((left, right) => compareBytes(left.name, right.name));
  }

  async readHead(worktree: Bytes | null): Promise<RefValue | null> {
    const name = toText(headNameOf({ id: worktree }));
    const target = await this.git.read(['symbolic-ref', '-q', name], { expect: 'any' });
    if (target) return { target: target.slice(0, -1) };

    const oid = await this.git.read(['rev-parse', '-q', '--verify', name], { expect: 'any' });

    return oid ? { oid: oid.trim() } : null;
  }

  readReflogs(names: readonly RefName[]): Promise<Map<RefName, Bytes>> {
    return readReftableLogs(this.git, names);
  }

  writeReflogs(writes: readonly ReflogWrite[]): Promise<RefName[]> {
    return writeReftableLogs(this.git, writes);
  }

  async pointHead(worktree: Bytes | null, branch: RefName): Promise<void> {
    assertWritable(branch);

    const name = toText(headNameOf({ id: worktree }));
    await this.git.run(['symbolic-ref', name, toText(branch)], { mode: 'write' });
  }

  async #list(options: readonly string[], patterns: readonly Bytes[]): Promise<Ref[]> {
    const refs: Ref[] = [];

    await this.git.readLines(
      ['for-each-ref', '--format=%(objectname) %(refname) %(symref)', ...options, '--stdin'],
      (line) => {
        const [oid = '', name = '', target] = line.split(' ');
        refs.push(target ? { name, oid, target } : { name, oid });
      },
      { input: patterns.map((pattern) => `${pattern}\n`).join('') },
    );

    // `%(symref)` gives the end of a chain of symbolic refs, not its next link.
    for (const [index, ref] of refs.entries()) {
      if (ref.target === undefined) continue;

      const next = await this.git.read(['symbolic-ref', '-q', '--no-recurse', toText(ref.name)], {
        expect: 'any',
      });
      if (next) refs[index] = { ...ref, target: next.slice(0, -1) };
    }

    return refs;
  }
}
