import type { GitObject } from '../../model/git-object.ts';
import { beforeNul } from '../../text/ascii.ts';
import type { Bytes } from '../../text/bytes.ts';

const SIGNATURE_START =
  /(?<=^|\n)-----BEGIN (?:PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----/g;

function isLineEnd(byte: number): boolean {
  return byte === 10 || byte === 13;
}

/** The message of a commit or tag, cut into parts exactly where `git for-each-ref` cuts it. */
export class Message {
  readonly contents: Bytes;
  readonly #signatureStart: number;
  readonly #subjectEnd: number;

  constructor(object: GitObject) {
    const text = beforeNul(object.body);
    let start = text.indexOf('\n\n');
    while (text.charCodeAt(start) === 10) start++;

    const contents = start < 0 ? '' : text.slice(start);
    const signatures = contents.includes('-----BEGIN ')
      ? [...contents.matchAll(SIGNATURE_START)]
      : [];
    const plainGap = contents.indexOf('\n\n');
    const gap = plainGap < 0 ? contents.indexOf('\r\n\r\n') : plainGap;

    this.contents = contents;
    this.#signatureStart = signatures.at(-1)?.index ?? contents.length;
    this.#subjectEnd = gap < 0 ? this.#signatureStart : Math.min(gap, this.#signatureStart);
  }

  get unsigned(): Bytes {
    return this.contents.slice(0, this.#signatureStart);
  }

  get signature(): Bytes {
    return this.contents.slice(this.#signatureStart);
  }

  /** The first paragraph, on one line. */
  get subject(): Bytes {
    let end = this.#subjectEnd;
    while (isLineEnd(this.contents.charCodeAt(end - 1))) end--;

    const paragraph = this.contents.slice(0, end);

    return paragraph.includes('\n') ? paragraph.replace(/\r?\n/g, ' ') : paragraph;
  }

  /** What lies between subject and signature. */
  get body(): Bytes {
    return this.unsigned.slice(this.#subjectEnd).replace(/^[\r\n]+/, '');
  }
}
