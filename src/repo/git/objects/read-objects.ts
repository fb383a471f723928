import type { ObjectType } from '../../../model/git-object.ts';
import type { ObjectId } from '../../../model/ref.ts';
import { asLines, type Bytes } from '../../../text/bytes.ts';
import type { ObjectVisitor, ReadObjectOptions } from '../../types.ts';
import type { Git } from '../git.ts';

/** Above this many objects, inflating them keeps a second git busy. */
const WORTH_TWO_PROCESSES = 4000;

const TYPES: Record<string, ObjectType | undefined> = {
  commit: 'commit',
  tag: 'tag',
  tree: 'tree',
  blob: 'blob',
};

/** Makes a consumer for the output of `git cat-file --batch`, which answers in the order asked. */
function batchParser(ids: readonly ObjectId[], visit: ObjectVisitor, everyBody: boolean) {
  let text = '';
  let answered = 0;
  let awaited = 0;
  let unwanted = 0;

  return (chunk: Bytes): void => {
    const skipped = Math.min(unwanted, chunk.length);
    unwanted -= skipped;
    text += chunk.slice(skipped);
    if (text.length < awaited) return;

    let start = 0;
    awaited = 0;

    for (let newline; (newline = text.indexOf('\n', start)) >= 0;) {
      const oid = ids[answered]!;
      const space = text.lastIndexOf(' ', newline);
      const type = TYPES[text.slice(start + oid.length + 1, space)];
      const size = Number(text.slice(space + 1, newline));
      const end = type ? newline + size + 2 : newline + 1;
      const wantsBody = everyBody || type === 'commit' || type === 'tag';

      if (end > text.length && wantsBody) {
        awaited = end - start;
        break;
      }

      visit(
        oid,
        type ? { type, size, body: wantsBody ? text.slice(newline + 1, end - 1) : '' } : null,
      );
      answered++;
      unwanted = Math.max(0, end - text.length);
      start = end;
    }

    text = text.slice(start);
  };
}

export async function readObjects(
  git: Git,
  ids: readonly ObjectId[],
  visit: ObjectVisitor,
  { everyBody = false, signal }: ReadObjectOptions = {},
): Promise<void> {
  async function readShare(share: readonly ObjectId[]): Promise<void> {
    let answered = 0;
    const count: ObjectVisitor = (oid, object) => {
      answered++;
      visit(oid, object);
    };

    // In a partial clone, git dies at an object that it may not fetch. That one is missing.
    while (answered < share.length) {
      const rest = share.slice(answered);
      const before = answered;
      const { code } = await git.run(['cat-file', '--batch', '--buffer'], {
        input: asLines(rest),
        onOutput: batchParser(rest, count, everyBody),
        expect: [0, 128],
        signal,
      });

      if (code === 0) return;
      if (answered > before) continue;

      // Unless it dies whatever it is asked, as when it cannot read `packed-refs`.
      const input = asLines([rest[0]!.replace(/./g, '0')]);
      await git.run(['cat-file', '--batch-check'], { input, signal });
      count(rest[0]!, null);
    }
  }

  const half = ids.length > WORTH_TWO_PROCESSES ? ids.length >> 1 : 0;
  await Promise.all([readShare(ids.slice(0, half)), readShare(ids.slice(half))]);
}
