import type { Config } from '../../model/config.ts';
import {
  creationTime,
  headerOf,
  storedParentsOf,
  taggedObject,
  type GitObject,
  type ObjectType,
} from '../../model/git-object.ts';
import type { Location } from '../../model/location.ts';
import type { ObjectId } from '../../model/ref.ts';
import { readBytes } from '../files/file-system.ts';
import { readReplaceRefs, type RefStore } from '../ref-store.ts';
import type { Environment } from '../types.ts';
import type { ObjectDatabase } from './objects/database.ts';

const MAX_REPLACE_DEPTH = 5;

export interface Commit {
  readonly time: number;
  readonly tree: ObjectId;
  readonly parents: readonly ObjectId[];
}

/** An object in a chain of tags; a missing one has no type. */
interface Link {
  readonly oid: ObjectId;
  readonly type?: ObjectType;
}

function idsIn(text: string): ObjectId[] {
  return text.match(/[0-9a-f]{40}/g) ?? [];
}

/** For each object that a ref under `refs/replace/` stands in for, the one to read instead. */
export async function readReplacements(
  store: RefStore,
  config: Config,
  env: Environment,
): Promise<Map<ObjectId, ObjectId>> {
  const isOff =
    env.GIT_NO_REPLACE_OBJECTS !== undefined || config.getBoolean('core.usereplacerefs') === false;
  const refs = isOff ? [] : await readReplaceRefs(store, env);

  return new Map(refs.flatMap(({ name, oid }) => (oid ? [[name.slice(-40), oid]] : [])));
}

/** Objects as git shows them at one moment: with grafts, a shallow clone's cuts and replacements. */
export class ObjectView {
  readonly #parents = new Map<ObjectId, ObjectId[]>();

  constructor(
    readonly database: ObjectDatabase,
    { dataDir }: Location,
    private readonly replacements: ReadonlyMap<ObjectId, ObjectId> = new Map(),
  ) {
    database.refresh();

    // Both have a line for each commit, followed by its parents, of which a shallow one has none.
    for (const file of ['info/grafts', 'shallow']) {
      for (const line of readBytes(`${dataDir}/${file}`)?.split('\n') ?? []) {
        const [oid, ...parents] = line.startsWith('#') ? [] : idsIn(line);
        if (oid) this.#parents.set(oid, parents);
      }
    }
  }

  /** The body of a tree or blob is left out unless `everyBody` is set. */
  async read(oid: ObjectId, everyBody = false): Promise<GitObject | null> {
    let stored = oid;
    for (let depth = 0; depth < MAX_REPLACE_DEPTH; depth++) {
      stored = this.replacements.get(stored) ?? stored;
    }

    const object = await this.database.read(stored);
    if (!object) return null;

    const { type, body } = object;
    const wantsBody = everyBody || type === 'commit' || type === 'tag';

    return { type, size: body.length, body: wantsBody ? body.toString('latin1') : '' };
  }

  /** Null for a missing object, and for one that is not a commit. */
  async readCommit(oid: ObjectId): Promise<Commit | null> {
    const object = await this.read(oid);
    const tree = object?.type === 'commit' && headerOf(object, 'tree');
    if (!tree) return null;

    return {
      time: creationTime(object),
      tree,
      parents: this.#parents.get(oid) ?? storedParentsOf(object),
    };
  }

  /** The objects from `oid` through any tags to the first that is not one, or is missing. */
  async followTags(oid: ObjectId): Promise<Link[]> {
    const chain: Link[] = [];

    // Replace refs can make a circle of tags.
    for (let next: ObjectId | undefined = oid; next && !chain.some((link) => link.oid === next);) {
      const object: GitObject | null = await this.read(next);
      chain.push({ oid: next, type: object?.type });
      next = object?.type === 'tag' ? taggedObject(object) : undefined;
    }

    return chain;
  }
}
