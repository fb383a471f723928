// Writes the bytecode that src/cli/launch.ts runs. V8 compiles a function when it is first called,
// and can cache only what it has compiled.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { buildSync } from 'esbuild';
import { compile, writeCache } from '../src/cli/code-cache.ts';
import { bundleOptions } from './bundling.ts';

const REHEARSAL_SECONDS = 60;

export function cacheEveryFunction(path: string): void {
  setFlagsFromString('--no-lazy');
  const script = compile(path);

  // A cache is accepted only under the flags that it was written with.
  setFlagsFromString('--lazy');
  writeCache(path, script);
}

function rehearseIn(folder: string, program: string): void {
  const outfile = join(folder, 'rehearse.cjs');
  const { PATH, SystemRoot } = process.env;

  // None of the builder's own config, hooks or `GIT_DIR` may take part.
  const env = { PATH, SystemRoot, HOME: folder, GIT_CONFIG_NOSYSTEM: '1' };
  const options = { cwd: folder, env, stdio: 'pipe', timeout: REHEARSAL_SECONDS * 1000 } as const;
  const git = (words: string) => execFileSync('git', words.split(' '), options);

  git('init -b main');
  git('-c user.name=Build -c user.email=build@example.com commit --allow-empty -m Start');
  git('branch topic');
  git('gc');

  buildSync({
    ...bundleOptions,
    entryPoints: [fileURLToPath(new URL('rehearse.ts', import.meta.url))],
    outfile,
  });
  execFileSync(process.execPath, [outfile, program], options);
}

/** Reading the bytecode of the whole program would take longer than compiling what a start needs. */
export function cacheWhatStartsUse(program: string): void {
  const folder = mkdtempSync(join(tmpdir(), 'refs-tui-build-'));

  // V8 tells sources apart only by their length, so an earlier build's cache must not survive.
  rmSync(`${program}.cache`, { force: true });

  try {
    rehearseIn(folder, program);
  } catch (error) {
    console.warn(`The rehearsal failed, so refs-tui will start a little slower. ${String(error)}`);
    cacheEveryFunction(program);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
