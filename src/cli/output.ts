import { toBuffer, type Bytes } from '../model/bytes.ts';
import { describeError } from '../model/errors.ts';
import { printable } from '../model/printable.ts';
import type { Output } from './context.ts';

/** Prints lines of text, made harmless for a terminal. */
export function printLines(output: Output, lines: readonly string[]): void {
  if (lines.length > 0) output.write(`${lines.map(printable).join('\n')}\n`);
}

/** Writes bytes exactly, and resolves once the stream has taken them. */
export function writeBytes(output: Output, bytes: Bytes): Promise<void> {
  return new Promise((resolve) => output.write(toBuffer(bytes), () => resolve()));
}

/** Prints one JSON document. What `printable` would spell out is escaped, so it is safe to view. */
export function printJson(output: Output, value: unknown): void {
  const json = JSON.stringify(value, null, 2).replace(
    /[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

  output.write(`${json}\n`);
}

export function printProblem(output: Output, problem: unknown): void {
  printLines(output, [`refs-tui: ${describeError(problem)}`]);
}
