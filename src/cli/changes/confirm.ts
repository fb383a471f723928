import { createInterface } from 'node:readline';
import { RefsError } from '../../model/errors.ts';
import { printable } from '../../text/printable.ts';
import type { Context } from '../command.ts';

/** Long enough for the terminal to hand over what was typed before the question. */
const TYPE_AHEAD_MILLISECONDS = 50;

async function discardTypeAhead({ stdin }: Context): Promise<void> {
  if (!stdin.setRawMode) return;

  // Raw mode also releases a half-typed line.
  stdin.setRawMode(true);
  stdin.resume();
  await new Promise((resolve) => setTimeout(resolve, TYPE_AHEAD_MILLISECONDS));
  stdin.pause();
  stdin.setRawMode(false);
}

/** Asks on the terminal. With `word`, only that word is a yes; otherwise `y` or `yes`. */
export async function confirm(context: Context, question: string, word?: string): Promise<boolean> {
  if (!context.stdin.isTTY) {
    throw new RefsError(
      'usage',
      'nothing was changed: there is no terminal to ask on',
      'add --yes',
    );
  }

  await discardTypeAhead(context);
  context.stderr.write(printable(`${question} ${word ? `Type '${word}' to go on:` : '[y/N]'} `));

  for await (const line of createInterface({ input: context.stdin, terminal: false })) {
    context.stdin.pause();

    return word ? line.trim() === word : /^y(?:es)?$/i.test(line.trim());
  }

  return false;
}
