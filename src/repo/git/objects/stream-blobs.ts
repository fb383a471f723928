import { RefsError } from '../../../model/errors.ts';
import { shortId, type ObjectId } from '../../../model/ref.ts';
import { asLines, toBuffer, type Bytes } from '../../../text/bytes.ts';
import type { Git } from '../git.ts';

export interface BlobReceiver {
  write(chunk: Buffer): void;
  end(): void;
}

/** Hands over each blob as it is stored, piece by piece, so that none has to fit in memory. */
export async function streamBlobs(
  git: Git,
  ids: readonly ObjectId[],
  receiverFor: (index: number) => BlobReceiver,
): Promise<void> {
  let index = 0;
  let header = '';
  let blob: { receiver: BlobReceiver; left: number } | null = null;

  /** Takes the next header, piece of a blob or closing newline, and gives the rest. */
  function consume(output: Bytes): Bytes {
    if (blob && blob.left > 0) {
      const piece = output.slice(0, blob.left);
      blob.receiver.write(toBuffer(piece));
      blob.left -= piece.length;

      return output.slice(piece.length);
    }

    if (blob) {
      blob.receiver.end();
      blob = null;
      index++;
    } else if (output[0] === '\n') {
      const size = / blob (\d+)$/.exec(header)?.[1];
      if (!size)
        throw new RefsError(
          'journal',
          `the blob ${shortId(ids[index]!)} is missing`,
          "see 'git fsck'",
        );

      blob = { receiver: receiverFor(index), left: Number(size) };
      header = '';
    } else {
      header += output[0];
    }

    return output.slice(1);
  }

  await git.run(['cat-file', '--batch', '--buffer'], {
    input: asLines(ids),
    env: { GIT_NO_REPLACE_OBJECTS: '1' },
    onOutput(chunk) {
      for (let rest = chunk; rest !== '';) rest = consume(rest);
    },
  });
}
