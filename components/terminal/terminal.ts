import { writeSync } from 'node:fs';
import type { ReadStream, WriteStream } from 'node:tty';
import type { Input } from '../../src/state/input/input.ts';
import type { Size } from '../../src/state/screen-state.ts';
import { toBuffer, type Bytes } from '../../src/text/bytes.ts';
import { InputDecoder } from './decode-keys.ts';

// The alternate screen, no cursor, no wrapping at the edge, and pasted text marked as such.
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h';
const LEAVE = '\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l';
const MOUSE_ON = '\x1b[?1000h\x1b[?1006h';
const MOUSE_OFF = '\x1b[?1006l\x1b[?1000l';

export interface TerminalStreams {
  readonly input: ReadStream & { fd: number };
  readonly output: WriteStream & { fd: number };
}

function unlessHungUp(write: () => void): void {
  try {
    write();
  } catch {
    // There is no terminal left to write to.
  }
}

/** A terminal in full-screen mode: its modes, its keys, and what is drawn on it. */
export class Terminal {
  #shown: readonly string[] = [];
  #isEntered = false;

  constructor(
    private readonly streams: TerminalStreams,
    private readonly usesMouse: boolean,
  ) {}

  get size(): Size {
    const { columns, rows } = this.streams.output;

    return { columns: columns || 80, rows: rows || 24 };
  }

  enter(): void {
    this.streams.input.setRawMode(true);
    this.streams.output.write(ENTER + (this.usesMouse ? MOUSE_ON : ''));
    this.#isEntered = true;
    this.forgetFrame();
  }

  /** Synchronous, so that it also works while the process is exiting. */
  leave(): void {
    if (!this.#isEntered) return;
    this.#isEntered = false;

    unlessHungUp(() => {
      writeSync(this.streams.output.fd, (this.usesMouse ? MOUSE_OFF : '') + LEAVE);
      this.streams.input.setRawMode(false);
    });
  }

  /** Prints a line, once the full screen has been left. */
  say(text: string): void {
    unlessHungUp(() => writeSync(this.streams.output.fd, `${text}\n`));
  }

  /** Makes the next frame a whole one, as after a resize. */
  forgetFrame(): void {
    this.#shown = [];
  }

  /** Writes only the lines that differ from the last frame, as one synchronized update. */
  draw(lines: readonly string[]): void {
    if (!this.#isEntered) return;

    const frame = Array.from({ length: this.size.rows }, (_, row) => lines[row] ?? '');
    const updates = frame
      .map((line, row) => (line === this.#shown[row] ? '' : `\x1b[${row + 1};1H\x1b[2K${line}`))
      .join('');

    this.#shown = frame;
    if (updates) this.streams.output.write(`\x1b[?2026h${updates}\x1b[?2026l`);
  }

  /** Asks the terminal to put text on the clipboard (OSC 52), which also works over ssh. */
  copy(text: Bytes): void {
    this.streams.output.write(`\x1b]52;c;${toBuffer(text).toString('base64')}\x07`);
  }

  /** Gives the function that stops listening. */
  listen(onInput: (input: Input) => void, onResize: () => void, onHangUp: () => void): () => void {
    const { input, output } = this.streams;
    const decoder = new InputDecoder();
    let timer: NodeJS.Timeout | undefined;

    function onData(chunk: string, isFinal = false): void {
      clearTimeout(timer);
      decoder.decode(chunk, isFinal).forEach(onInput);

      // By way of setImmediate, so that bytes which came during a long frame are read first.
      if (decoder.patience !== null)
        timer = setTimeout(() => setImmediate(() => onData('', true)), decoder.patience);
    }

    input.setEncoding('utf8').on('data', onData).on('end', onHangUp).on('error', onHangUp).resume();
    output.on('resize', onResize);

    return () => {
      clearTimeout(timer);
      input.off('data', onData).pause().unref();
      output.off('resize', onResize);
    };
  }
}
