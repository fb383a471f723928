// All use of isomorphic-git: it decodes and encodes loose objects, and indexes packs. It works on
// files in memory, because on a disk it would write in place and know nothing of alternates.
import { indexPack, readObject, writeObject, type PromiseFsClient } from 'isomorphic-git';
import { FileSystem } from 'isomorphic-git/models';
import type { ObjectType } from '../../../model/git-object.ts';
import type { ObjectId } from '../../../model/ref.ts';

export interface StoredObject {
  readonly type: ObjectType;
  readonly body: Buffer;
}

const GIT_DIR = '/git';
const PACK = `${GIT_DIR}/objects/pack/only.pack`;
const INDEX = `${GIT_DIR}/objects/pack/only.idx`;

/** The path of a loose object, from the folder of objects. */
export function looseName(oid: ObjectId): string {
  return `${oid.slice(0, 2)}/${oid.slice(2)}`;
}

function inMemory(files: Map<string, Uint8Array>) {
  const absent = () => Promise.reject(Object.assign(new Error('no such file'), { code: 'ENOENT' }));
  const unused = ['mkdir', 'rmdir', 'rm', 'unlink', 'lstat', 'readlink', 'symlink'];
  const promises = {
    ...Object.fromEntries(unused.map((method) => [method, absent])),
    readFile: async (path: string) => files.get(path) ?? null,
    writeFile: async (path: string, contents: Uint8Array) => files.set(path, contents),
    readdir: async () => [],
    stat: async (path: string) => (path === GIT_DIR ? { isDirectory: () => true } : absent()),
  };

  const fs = new FileSystem({ promises }) as unknown as PromiseFsClient;

  return { fs, gitdir: GIT_DIR, cache: {} };
}

export async function decodeLooseObject(oid: ObjectId, file: Buffer): Promise<StoredObject> {
  const repository = inMemory(new Map([[`${GIT_DIR}/objects/${looseName(oid)}`, file]]));
  const { type, object } = await readObject({ ...repository, oid, format: 'content' });
  const { buffer, byteOffset, length } = object as Uint8Array;

  return { type: type as ObjectType, body: Buffer.from(buffer, byteOffset, length) };
}

export async function encodeLooseObject({ type, body }: StoredObject) {
  const files = new Map<string, Uint8Array>();
  const oid = await writeObject({ ...inMemory(files), type, object: body, format: 'content' });

  return { oid, file: files.get(`${GIT_DIR}/objects/${looseName(oid)}`)! };
}

/** The index leaves out, with no error, any object that could not be decoded. */
export async function makePackIndex(pack: Buffer): Promise<{ index: Uint8Array; count: number }> {
  const files = new Map<string, Uint8Array>([[PACK, pack]]);
  const { oids } = await indexPack({ ...inMemory(files), dir: '/', filepath: PACK.slice(1) });

  return { index: files.get(INDEX)!, count: oids.length };
}
