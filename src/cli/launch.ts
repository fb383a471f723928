// This becomes dist/start.js. It runs the program, which is start.ts and all that it imports.
import { join } from 'node:path';
import { compile, readCache, run } from './code-cache.ts';

const loaded = new Map<string, unknown>();

/** Stands in for `require` in the files of dist/. */
function load(name: string): unknown {
  if (!name.startsWith('./')) return require(name);

  const path = join(__dirname, name);
  if (!loaded.has(path)) loaded.set(path, run(compile(path, readCache(path)), load));

  return loaded.get(path);
}

load('./program.js');
