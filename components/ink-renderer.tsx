import { PassThrough } from 'node:stream';
import chalk from 'chalk';
import { render, type Instance } from 'ink';
import { Component, type ReactNode } from 'react';
import type { Frame } from '../src/state/view/frame.ts';
import { App } from './app.tsx';
import type { Theme } from './theme.ts';

/** Hands a failure to the caller, which restores the terminal; Ink would draw it instead. */
class Boundary extends Component<{ onError: (error: unknown) => void; children: ReactNode }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override componentDidCatch(error: unknown): void {
    this.props.onError(error);
  }

  override render(): ReactNode {
    return this.state.hasFailed ? null : this.props.children;
  }
}

/**
 * Makes a function that has Ink lay out a frame, and gives its lines. Ink gets streams of
 * its own, and hands over each frame whole: left to itself it would clear a full screen, scrollback
 * included, for every frame, and draw nothing at all where `CI` is set.
 */
export function inkRenderer(theme: Theme): (frame: Frame) => string[] {
  let output = '';
  let failure: { error: unknown } | undefined;
  let instance: Instance | undefined;

  const stdin = Object.assign(new PassThrough(), {
    isTTY: true,
    setRawMode() {},
    ref() {},
    unref() {},
  });
  const stdout = Object.assign(new PassThrough(), {
    columns: 0,
    write: (text: string) => Boolean((output = text)),
  });

  // The field's cursor is a style, and is wanted even where standard output is a pipe.
  chalk.level = 1;

  return (frame) => {
    const tree = (
      <Boundary onError={(error) => (failure = { error })}>
        <App frame={frame.isTable ? { ...frame, body: [] } : frame} theme={theme} />
      </Boundary>
    );

    stdout.columns = frame.size.columns;
    if (instance) instance.rerender(tree);
    instance ??= render(tree, {
      stdin: stdin as unknown as NodeJS.ReadStream,
      stdout: stdout as unknown as NodeJS.WriteStream,
      debug: true,
      exitOnCtrlC: false,
      patchConsole: false,
      isScreenReaderEnabled: false,
    });

    if (failure) throw failure.error;

    // The table's rows go straight into the room that Ink leaves for them. Ink makes several
    // objects for each styled cell, which for a full table is most of a key's time and memory.
    const rows = frame.isTable ? frame.body.map(theme.paint) : [];

    return output.split('\n').toSpliced(frame.top.length, rows.length, ...rows);
  };
}
