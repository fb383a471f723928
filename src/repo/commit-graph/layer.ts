// One commit-graph file, as gitformat-commit-graph(5) describes it. Damage throws a `RangeError`.
import { createHash } from 'node:crypto';
import type { Location } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import { IdTable, viewOf } from '../files/id-table.ts';

type ObjectFormat = Location['objectFormat'];

/** Each header is the signature, the version of the format, and the number of the hash. */
const FORMATS = {
  sha1: { header: 'CGPH\x01\x01', idSize: 20 },
  sha256: { header: 'CGPH\x01\x02', idSize: 32 },
};

const CHUNK_COUNT_AT = 6;
const CHUNK_TABLE_AT = 8;
const CHUNK_ENTRY_SIZE = 12;
const HASHED_AT_ONCE = 1024 * 1024;

export interface Layer {
  /** In hexadecimal. A chain names its files by it. */
  readonly checksum: string;
  /** The checksums of the layers below, joined. */
  readonly bases: string;
  readonly ids: IdTable;
  readonly idSize: number;
  /** For each commit: its tree, two parents, and its generation and time. */
  readonly records: DataView;
  /** The further parents of merges that have more than two. */
  readonly edges: DataView;
}

async function checksumOf(contents: Buffer, objectFormat: ObjectFormat): Promise<string> {
  const hash = createHash(objectFormat);
  const pace = pacer();

  for (let start = 0; start < contents.length; start += HASHED_AT_ONCE) {
    hash.update(contents.subarray(start, start + HASHED_AT_ONCE));
    await pace();
  }

  return hash.digest('hex');
}

/** Empty where there is no such chunk. Each ends where the table's next entry starts. */
function chunkOf(file: Buffer, name: string): Buffer {
  const offsetAt = (entry: number) => Number(file.readBigUInt64BE(entry + 4));

  for (let index = 0; index < file.readUInt8(CHUNK_COUNT_AT); index++) {
    const entry = CHUNK_TABLE_AT + index * CHUNK_ENTRY_SIZE;

    if (file.toString('latin1', entry, entry + 4) === name) {
      return file.subarray(offsetAt(entry), offsetAt(entry + CHUNK_ENTRY_SIZE));
    }
  }

  return Buffer.alloc(0);
}

export async function parseLayer(file: Buffer, objectFormat: ObjectFormat): Promise<Layer> {
  const { header, idSize } = FORMATS[objectFormat];
  if (file.toString('latin1', 0, header.length) !== header) throw new RangeError('unknown format');

  // Git skips this check, but one wrong parent could make unmerged work look safe to delete.
  const checksum = await checksumOf(file.subarray(0, -idSize), objectFormat);
  if (checksum !== file.subarray(-idSize).toString('hex')) throw new RangeError('wrong checksum');

  // The ids are copied, so that the rest of the file can be freed once it is decoded.
  const copyOf = (name: string) => Buffer.from(chunkOf(file, name));

  return {
    checksum,
    bases: chunkOf(file, 'BASE').toString('hex'),
    ids: new IdTable(copyOf('OIDF'), copyOf('OIDL'), idSize),
    idSize,
    records: viewOf(chunkOf(file, 'CDAT')),
    edges: viewOf(chunkOf(file, 'EDGE')),
  };
}
