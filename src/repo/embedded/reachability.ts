import { pacer } from '../../model/pace.ts';
import type { ObjectId } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { Cursor } from '../cursor.ts';
import { walkCommits, type Walked } from './commit-history.ts';
import type { ObjectView } from './object-view.ts';

const FOLDER_MODE = /^0?40000 /;
const SUBMODULE_MODE = '160000 ';

/** A tree's ids, each under its mode and name. */
type Tree = ReadonlyMap<Bytes, ObjectId>;

function parseTree(body: Buffer): Tree {
  const entries = new Map<Bytes, ObjectId>();

  for (const cursor = new Cursor(body); !cursor.isAtEnd;) {
    const end = body.indexOf(0, cursor.position);
    const label = cursor.bytes((end < 0 ? body.length : end) + 1 - cursor.position);
    entries.set(label, cursor.objectId(40));
  }

  return entries;
}

/** Gathers the objects that some tips reach and others do not, and notices the missing ones. */
class Collector {
  readonly objects = new Set<ObjectId>();
  readonly #pace = pacer();

  constructor(private readonly view: ObjectView) {}

  /** Adds a tree, less what the trees in `older` have in the same places. False if not whole. */
  async addTree(oid: ObjectId, older: readonly ObjectId[], referrer: ObjectId): Promise<boolean> {
    if (older.includes(oid)) return true;

    const tree = await this.#readTree(oid);
    if (!tree) return this.view.database.isFromPromisor(referrer);

    const olderTrees = await Promise.all(older.map((other) => this.#readTree(other)));
    let isWhole = true;
    this.objects.add(oid);

    for (const [label, entry] of tree) {
      const before = olderTrees.flatMap((other) => other?.get(label) ?? []);
      if (label.startsWith(SUBMODULE_MODE) || before.includes(entry)) continue;

      const isEntryWhole = FOLDER_MODE.test(label)
        ? await this.addTree(entry, before, oid)
        : this.#addBlob(entry, oid);
      isWhole &&= isEntryWhole;
    }

    return isWhole;
  }

  /** Adds the commits that are not excluded, and gives those that lead to a missing object. */
  async addCommits(walked: ReadonlyMap<ObjectId, Walked>): Promise<Set<ObjectId>> {
    const damaged = new Set<ObjectId>();
    const children = new Map<ObjectId, ObjectId[]>();

    for (const { oid, commit, isExcluded } of walked.values()) {
      if (isExcluded) continue;

      const parents = commit?.parents ?? [];
      const older = parents.flatMap((parent) => walked.get(parent)?.commit?.tree ?? []);
      for (const parent of parents) children.set(parent, [...(children.get(parent) ?? []), oid]);

      if (commit) this.objects.add(oid);
      if (!commit || !(await this.addTree(commit.tree, older, oid))) damaged.add(oid);
    }

    for (const oid of damaged) for (const child of children.get(oid) ?? []) damaged.add(child);

    return damaged;
  }

  #addBlob(oid: ObjectId, referrer: ObjectId): boolean {
    if (!this.view.database.has(oid)) return this.view.database.isFromPromisor(referrer);
    this.objects.add(oid);

    return true;
  }

  async #readTree(oid: ObjectId): Promise<Tree | null> {
    await this.#pace();
    const object = await this.view.database.read(oid);

    return object?.type === 'tree' ? parseTree(object.body) : null;
  }
}

/** Each of `ids` with its chain of tags, and the commits at which the chains end. */
async function peelAll(view: ObjectView, ids: Iterable<ObjectId>) {
  const pace = pacer();
  const chains = [];

  for (const oid of new Set(ids)) {
    chains.push(await view.followTags(oid));
    await pace();
  }

  const ends = chains.map((chain) => chain.at(-1)!);

  return { chains, commits: ends.filter((end) => end.type === 'commit').map((end) => end.oid) };
}

/**
 * The objects that `tips` reach and `excluded` do not, with perhaps a few that they do, and the
 * tips that lead to a missing object.
 */
export async function findReachable(
  view: ObjectView,
  tips: readonly ObjectId[],
  excluded: readonly ObjectId[],
): Promise<{ objects: Set<ObjectId>; incomplete: Set<ObjectId> }> {
  const collector = new Collector(view);
  const wanted = await peelAll(view, tips);
  const unwanted = await peelAll(view, excluded);
  const damaged = await collector.addCommits(
    await walkCommits(view, wanted.commits, unwanted.commits),
  );
  const incomplete = new Set<ObjectId>();

  for (const chain of wanted.chains) {
    const { oid, type } = chain.at(-1)!;
    const isWhole =
      type === 'tree' ? await collector.addTree(oid, [], oid) : type && !damaged.has(oid);
    if (!isWhole) incomplete.add(chain[0]!.oid);

    for (const link of chain) {
      if (link.type === 'tag' || link.type === 'blob') collector.objects.add(link.oid);
    }
  }

  for (const { oid } of unwanted.chains.flat()) collector.objects.delete(oid);

  return { objects: collector.objects, incomplete };
}
