import type { Config } from '../../model/config.ts';
import { isBlank, lowerAscii, trimBlanks } from '../../text/ascii.ts';
import type { Bytes } from '../../text/bytes.ts';

const SCISSORS = ' ------------------------ >8 ------------------------\n';
const WRITTEN_BY_GIT = /^(?:Signed-off-by: |\(cherry picked from commit )/;

/** The settings that decide what a trailer is. */
export class TrailerSyntax {
  readonly separators: Bytes;
  readonly commentPrefix: Bytes;
  readonly #configured: { name: Bytes; key: Bytes | undefined }[];

  constructor(config: Config) {
    const comment = config.entries.findLast(([key]) => /^core\.comment(?:char|string)$/.test(key));

    this.separators = config.get('trailer.separators') ?? ':';
    this.commentPrefix = comment?.[1]?.replace(/^auto$/i, '') || '#';
    this.#configured = config
      .subsections('trailer')
      .map((name) => ({ name, key: config.get(`trailer.${name}.key`) }));
  }

  isComment(line: Bytes): boolean {
    return line.startsWith(this.commentPrefix);
  }

  /** The position of the separator after the key; 0 if the line is no trailer. */
  separatorIn(line: Bytes): number {
    const furthest = /^(?:[A-Za-z\d-]+[ \t]*)?/.exec(line)![0].length;
    const position = line
      .slice(0, furthest + 1)
      .split('')
      .findIndex((character) => this.separators.includes(character));

    return Math.max(0, position);
  }

  /** The `trailer.<name>` setting whose name or key begins with `token`. */
  settingFor(token: Bytes): { key: Bytes | undefined } | undefined {
    const begins = (text = '') => lowerAscii(text).startsWith(lowerAscii(token));

    return this.#configured.find(({ name, key }) => begins(name) || (key && begins(key)));
  }
}

export function startsWithBlank(line: Bytes): boolean {
  return isBlank(line.charCodeAt(0));
}

/** Leaves out scissors and what follows, and closing comments, empty lines and conflict lists. */
function linesThatCount(message: Bytes, syntax: TrailerSyntax): Bytes[] {
  const all = message.split(/(?<=\n)/);
  const scissors = all.indexOf(syntax.commentPrefix + SCISSORS);
  const lines = scissors < 0 ? all : all.slice(0, scissors);
  let ignoredFrom = 0;
  let inConflicts = false;

  for (const [index, line] of lines.entries()) {
    if (line === 'Conflicts:\n') inConflicts = true;

    if (line === '\n' || line === 'Conflicts:\n' || syntax.isComment(line)) {
      ignoredFrom ||= index;
    } else if (ignoredFrom > 0 && !(inConflicts && line.startsWith('\t'))) {
      ignoredFrom = 0;
      inConflicts = false;
    }
  }

  return lines.slice(0, ignoredFrom || undefined);
}

/** Git's rule: every line is a trailer, or a quarter are and one is git's own or configured. */
function isTrailerParagraph(lines: readonly Bytes[], syntax: TrailerSyntax): boolean {
  let trailers = 0;
  let others = 0;
  let isRecognised = false;
  let inTrailer = false;

  for (const line of lines) {
    const separator = syntax.separatorIn(line);

    if (syntax.isComment(line)) {
      inTrailer = false;
    } else if (WRITTEN_BY_GIT.test(line) || separator > 0) {
      trailers++;
      inTrailer = true;
      isRecognised ||= WRITTEN_BY_GIT.test(line) || !!syntax.settingFor(line.slice(0, separator));
    } else if (!inTrailer || !startsWithBlank(line)) {
      others++;
      inTrailer = false;
    }
  }

  return isRecognised ? trailers * 3 >= others : trailers > 0 && others === 0;
}

/** The lines, each with its newline, of the last paragraph if that is a block of trailers. */
export function trailerBlockOf(message: Bytes, syntax: TrailerSyntax): Bytes[] {
  const isEmpty = (line: Bytes) => trimBlanks(line) === '';
  const lines = linesThatCount(message, syntax);
  const last = lines.findLastIndex((line) => !isEmpty(line) && !syntax.isComment(line));
  const gap = lines.findLastIndex((line, index) => index < last && isEmpty(line));

  return gap >= 0 && isTrailerParagraph(lines.slice(gap + 1, last + 1), syntax)
    ? lines.slice(gap + 1)
    : [];
}
