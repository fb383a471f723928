import { readFileSync } from 'node:fs';
import { describeError, hasCode, RefsError } from '../../../model/errors.ts';
import type { ObjectId } from '../../../model/ref.ts';
import { exists } from '../../files/file-system.ts';
import { PackIndex } from '../../packs/pack-index.ts';
import type { StoredObject } from './library.ts';
import { PackReader } from './pack-reader.ts';

export function unreadablePack(path: string, error: unknown): RefsError {
  // The library wraps its cause in a paragraph that asks for a bug report.
  const cause = describeError(error).split('\n').at(-1);

  return new RefsError('repository', `cannot read the pack ${path}: ${cause}`, "see 'git fsck'");
}

/** A pack in the repository. Git may delete it at any moment, having copied what it keeps. */
export class Pack {
  readonly #reader: PackReader;

  private constructor(
    private readonly stem: string,
    readonly index: PackIndex,
  ) {
    this.#reader = new PackReader(`${stem}.pack`, index);
  }

  /** `stem` is the path without its extension. Null where the pack is gone. */
  static open(stem: string): Pack | null {
    try {
      return new Pack(stem, new PackIndex(readFileSync(`${stem}.idx`)));
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return null;
      throw unreadablePack(`${stem}.pack`, error);
    }
  }

  /** Whether a partial clone fetched it, so that the server has all that it refers to. */
  get isPromisor(): boolean {
    return exists(`${this.stem}.promisor`);
  }

  has(oid: ObjectId): boolean {
    return this.index.offsetOf(oid) !== null;
  }

  /** Reads an object that the pack {@link has}; null where the pack is gone. */
  read(oid: ObjectId): StoredObject | null {
    try {
      return this.#reader.read(oid);
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return null;
      throw unreadablePack(`${this.stem}.pack`, error);
    }
  }
}
