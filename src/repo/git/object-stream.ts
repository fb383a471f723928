import { RefsError } from '../../model/errors.ts';
import type { ObjectId } from '../../model/ref.ts';
import { asLines, type Bytes } from '../../text/bytes.ts';
import type { ObjectVisitor } from '../types.ts';
import type { ObjectView } from './object-view.ts';
import { batchParser } from './read-objects.ts';
import { ResidentGit } from './resident-git.ts';

function commandsFor(command: 'info' | 'contents', ids: readonly ObjectId[]): Bytes {
  return asLines([...ids.map((oid) => `${command} ${oid}`), 'flush']);
}

/** Reads objects and their sizes from gits that stay, so that their caches of deltas do too. */
export class ObjectStream {
  readonly #sizes: ResidentGit;
  readonly #contents: ResidentGit;

  constructor(view: ObjectView, signal?: AbortSignal) {
    const catFile = (option: string) =>
      new ResidentGit(view, ['cat-file', option, '--buffer'], signal);

    // Asking for the type as well would make git walk each chain of deltas.
    this.#sizes = catFile('--batch-command=%(objectsize)');
    this.#contents = catFile('--batch-command');
  }

  /** The size of each object; null for a missing one. */
  async readSizes(ids: readonly ObjectId[]): Promise<(number | null)[]> {
    const sizes: (number | null)[] = [];
    let rest = '';

    const isWhole = await this.#sizes.ask(commandsFor('info', ids), (chunk) => {
      const lines = (rest + chunk).split('\n');
      rest = lines.pop()!;
      for (const line of lines) sizes.push(line.endsWith(' missing') ? null : Number(line));

      return sizes.length === ids.length;
    });
    if (!isWhole) throw new RefsError('git', 'git cat-file failed', "run 'git fsck' to see why");

    return sizes;
  }

  /** Visits the objects in order. One that is missing, or at which git dies, is null. */
  async readObjects(ids: readonly ObjectId[], visit: ObjectVisitor): Promise<void> {
    let answered = 0;
    const count: ObjectVisitor = (oid, object) => {
      answered++;
      visit(oid, object);
    };

    while (answered < ids.length) {
      const rest = ids.slice(answered);
      const parse = batchParser(rest, count, true);
      const isWhole = await this.#contents.ask(commandsFor('contents', rest), (chunk) => {
        parse(chunk);

        return answered === ids.length;
      });

      if (!isWhole) count(ids[answered]!, null);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#sizes.close(), this.#contents.close()]);
  }
}
