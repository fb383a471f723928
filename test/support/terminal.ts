import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { PseudoTerminal } from '../../scripts/pseudo-terminal.ts';
import { builtProgram } from './program.ts';
import { NOW, scratchFolder } from './repository.ts';

const CLOCK = fileURLToPath(new URL('pin-clock.cjs', import.meta.url));

/** The command line of the built program. */
export function program(...words) {
  return [process.execPath, '--require', CLOCK, builtProgram(), ...words];
}

/** An environment in which `refs-tui` and `git refs-tui` are the built program. */
export function withProgramOnPath() {
  const folder = scratchFolder('bin');
  const script = `#!/bin/sh\nexec ${program()
    .map((word) => `'${word}'`)
    .join(' ')} "$@"\n`;
  for (const name of ['refs-tui', 'git-refs-tui'])
    writeFileSync(join(folder, name), script, { mode: 0o755 });

  return {
    ...process.env,
    PATH: folder + delimiter + process.env.PATH,
    REFS_TUI_TEST_NOW: String(NOW),
  };
}

export function startTerminal(command, cwd, { env = {}, ...size } = {}) {
  const terminal = new PseudoTerminal(command, {
    cwd,
    env: { REFS_TUI_TEST_NOW: String(NOW), ...env },
    ...size,
  });
  onTestFinished(() => terminal.kill());

  return terminal;
}

/** An interactive bash, once it shows its prompt. */
export async function startShell(cwd, options = {}) {
  const terminal = startTerminal(['bash', '--norc', '--noprofile'], cwd, {
    ...options,
    env: { ...withProgramOnPath(), PS1: 'ready> ', ...options.env },
  });
  await terminal.waitFor('ready>');

  return terminal;
}

function stylesOf(cell) {
  const isSeenOnBlank = cell.isInverse() || cell.isUnderline();
  if (cell.getChars().trim() === '' && !isSeenOnBlank) return '';

  return [
    cell.isBold() && 'bold',
    cell.isDim() && 'dim',
    cell.isUnderline() && 'underline',
    cell.isInverse() && 'inverse',
    !cell.isFgDefault() && `color${cell.getFgColor()}`,
  ]
    .filter(Boolean)
    .join('+');
}

/** Each line of an emulator's screen, and after `│` the columns at which its style changes. */
export function styledScreen({ buffer, rows, cols }) {
  const lines = Array.from({ length: rows }, (_, row) => {
    const line = buffer.active.getLine(buffer.active.baseY + row);
    const changes = [];
    let last = '';

    for (let column = 0; column < cols; column++) {
      const cell = line.getCell(column);
      const styles = stylesOf(cell);
      if (styles === last || (styles === '' && cell.getChars().trim() === '')) continue;

      changes.push(`${column}:${styles || 'plain'}`);
      last = styles;
    }

    return `${line.translateToString(true).trimEnd()} │ ${changes.join(' ')}`.trimEnd();
  });

  return `${lines.join('\n')}\n`;
}
