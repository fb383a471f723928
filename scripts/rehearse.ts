// Rehearses the starts that people wait for, `list` and the screen up to its first paint, and then
// caches the program. The build runs this in a throwaway repository: see code-caches.ts.
import { compile, run, writeCache } from '../src/cli/code-cache.ts';

const program = process.argv[2]!;
const script = compile(program);

/** Ink is asked for as soon as the first paint is done. */
function load(name: string): unknown {
  if (name !== './ink.js') return require(name);

  writeCache(program, script);
  process.exit();
}

function start(...words: string[]): void {
  process.argv.splice(2, Infinity, ...words);
  run(script, load);
}

start('list', '--merged=main');

process.once('beforeExit', () => {
  Object.assign(process.stdin, { isTTY: true, setRawMode: () => process.stdin });
  Object.assign(process.stdout, { isTTY: true, columns: 120, rows: 40 });
  start();
});
