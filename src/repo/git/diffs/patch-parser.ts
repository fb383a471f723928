import type { Patch, PatchCut, PatchLine } from '../../../model/patch.ts';
import { isObjectId } from '../../../model/ref.ts';
import type { Bytes } from '../../../text/bytes.ts';

export interface PatchLimits {
  readonly lines: number;
  /** Keeps one generated file from pushing all the others out. */
  readonly linesPerFile: number;
}

/** A minified file can be one line of megabytes. */
const LONGEST_LINE = 2000;
const MOST_BYTES = 32 * 2 ** 20;
const ELLIPSIS = '\xe2\x80\xa6';

const FILE_HEADER = /^diff --(git|cc) (.*)/s;
const NOTE = /^(?:new file|deleted file|old mode|new mode|rename from)/;

/** Git names a file twice, as `x x`. The two differ only in a rename, whose next lines say more. */
function pathIn([, form, paths = '']: RegExpExecArray): Bytes {
  return form === 'cc' ? paths : paths.slice(0, paths.length >> 1);
}

function kindOfChange(signs: Bytes): PatchLine['kind'] {
  if (signs.startsWith('\\')) return 'note';
  if (signs.includes('+')) return 'added';

  return signs.includes('-') ? 'removed' : 'context';
}

/** Reads the output of `git diff-tree -p --no-prefix` as it comes, and keeps a bounded part. */
export class PatchParser {
  isFull = false;

  readonly #lines: (PatchLine | PatchCut)[] = [];
  #rest = '';
  #bytes = 0;
  #fileStart = 0;
  /** How many columns of `+` and `-` the lines of this hunk have; 0 outside a hunk. */
  #signs = 0;

  constructor(private readonly limits: PatchLimits) {}

  get patch(): Patch {
    return this.isFull ? [...this.#lines, { kind: 'cut', of: 'patch' }] : this.#lines;
  }

  add(chunk: Bytes): void {
    const lines = (this.#rest + chunk).split('\n');
    this.#rest = lines.pop()!.slice(0, LONGEST_LINE + 1);

    for (const line of lines) {
      this.isFull ||= this.#lines.length >= this.limits.lines;
      if (this.isFull) return;

      this.#addLine(line.length > LONGEST_LINE ? line.slice(0, LONGEST_LINE) + ELLIPSIS : line);
    }

    this.#bytes += chunk.length;
    this.isFull ||= this.#bytes > MOST_BYTES;
  }

  /** A file's own lines all begin with a sign or a space, so none can pass for a header. */
  #addLine(text: Bytes): void {
    const header = FILE_HEADER.exec(text);

    if (header) this.#begin({ kind: 'file', text: pathIn(header) });
    else if (isObjectId(text)) this.#begin({ kind: 'commit', text });
    else if (text.startsWith('@@')) {
      this.#signs = text.indexOf(' ') - 1;
      this.#addToFile({ kind: 'hunk', text });
    } else if (this.#signs > 0) {
      this.#addToFile({ kind: kindOfChange(text.slice(0, this.#signs)), text });
    } else this.#addToHeader(text);
  }

  #begin(line: PatchLine): void {
    this.#fileStart = this.#lines.push(line) - 1;
    this.#signs = 0;
  }

  #addToHeader(text: Bytes): void {
    if (text.startsWith('rename to '))
      this.#lines[this.#fileStart] = { kind: 'file', text: text.slice('rename to '.length) };
    else if (text.startsWith('Binary files ')) this.#lines.push({ kind: 'binary', text });
    else if (NOTE.test(text))
      this.#lines.push({ kind: 'note', text: text.replace(/(?<= file) mode 100644$/, '') });
  }

  #addToFile(line: PatchLine): void {
    const room = this.limits.linesPerFile - (this.#lines.length - this.#fileStart);

    if (room > 0) this.#lines.push(line);
    else if (room === 0) this.#lines.push({ kind: 'cut', of: 'file' });
  }
}
