import { readFileSync } from 'node:fs';
import type { Location } from '../../../model/location.ts';
import type { ObjectId } from '../../../model/ref.ts';
import { exists, listFolder, unlessAbsent } from '../../files/file-system.ts';
import { objectFolders, ownObjectFolder, packStemsIn } from '../../files/object-folders.ts';
import type { Environment } from '../../types.ts';
import { decodeLooseObject, looseName, type StoredObject } from './library.ts';
import { Pack } from './pack.ts';

/** Git knows this object without storing it. */
const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';

/** The objects of a repository and of its alternates, as they are stored. */
export class ObjectDatabase {
  /** Where new objects go. */
  readonly folder: string;

  #folders: readonly string[] = [];
  #packs = new Map<string, Pack>();

  constructor(
    private readonly location: Location,
    private readonly env: Environment,
  ) {
    this.folder = ownObjectFolder(location, env);
  }

  /** Takes in the packs that have appeared, and frees those that have vanished. */
  refresh(): void {
    const packs = new Map<string, Pack>();
    this.#folders = objectFolders(this.location, this.env);

    for (const stem of this.#folders.flatMap(packStemsIn)) {
      const pack = this.#packs.get(stem) ?? Pack.open(stem);
      if (pack) packs.set(stem, pack);
    }

    this.#packs = packs;
  }

  has(oid: ObjectId): boolean {
    if (oid === EMPTY_TREE || this.#packsWith(oid).length > 0) return true;
    if (this.#folders.some((folder) => exists(`${folder}/${looseName(oid)}`))) return true;

    this.refresh();

    return this.#packsWith(oid).length > 0;
  }

  async read(oid: ObjectId): Promise<StoredObject | null> {
    if (oid === EMPTY_TREE) return { type: 'tree', body: Buffer.alloc(0) };

    const object = this.#readPacked(oid) ?? (await this.#readLoose(oid));
    if (object) return object;

    // Git may just have moved it into a new pack.
    this.refresh();

    return this.#readPacked(oid);
  }

  /** Whether the server of a partial clone vouches for all that this object refers to. */
  isFromPromisor(oid: ObjectId): boolean {
    return this.#packsWith(oid).some((pack) => pack.isPromisor);
  }

  /** `prefix` is at least two lower-case hexadecimal digits. */
  idsStartingWith(prefix: string): ObjectId[] {
    const start = prefix.slice(0, 2);
    const loose = this.#folders
      .flatMap((folder) => listFolder(`${folder}/${start}`))
      .map((entry) => start + entry.name)
      .filter((oid) => oid.startsWith(prefix) && /^[0-9a-f]{40}$/.test(oid));
    const packed = [...this.#packs.values()].flatMap((pack) =>
      pack.index.ids.idsStartingWith(prefix),
    );

    return [...new Set([...loose, ...packed])];
  }

  #packsWith(oid: ObjectId): Pack[] {
    return [...this.#packs.values()].filter((pack) => pack.has(oid));
  }

  #readPacked(oid: ObjectId): StoredObject | null {
    for (const pack of this.#packs.values()) {
      const object = pack.has(oid) && pack.read(oid);
      if (object) return object;
    }

    return null;
  }

  async #readLoose(oid: ObjectId): Promise<StoredObject | null> {
    for (const folder of this.#folders) {
      const file = unlessAbsent(() => readFileSync(`${folder}/${looseName(oid)}`), null);

      // A power cut can leave the file empty. Git too then reports the object as missing.
      const object = file && (await decodeLooseObject(oid, file).catch(() => null));
      if (object) return object;
    }

    return null;
  }
}
