// Runs the files of dist/ from the bytecode that the build left beside them. Parsing and compiling
// would otherwise be the largest part of a start, and would grow with every feature.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

/** V8 checks its own version, but may crash on bytecode from another build of that version. */
function runtimeStamp(): Buffer {
  const { version, platform, arch, execPath } = process;

  // The padding keeps the bytecode aligned, which spares V8 a copy of it.
  return Buffer.from(`${version} ${platform} ${arch} ${statSync(execPath).size}`.padEnd(128));
}

/** Nothing where the cache is missing, unreadable or another Node's. The source then serves. */
export function readCache(path: string): Buffer | undefined {
  try {
    const stamp = runtimeStamp();
    const file = readFileSync(`${path}.cache`);

    return stamp.equals(file.subarray(0, stamp.length)) ? file.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Stores all of a script that has been compiled so far. Only the build calls it. */
export function writeCache(path: string, script: Script): void {
  writeFileSync(`${path}.cache`, Buffer.concat([runtimeStamp(), script.createCachedData()]));
}

/** The build keeps these files to ASCII, which is the quickest to read. */
export function compile(path: string, cachedData?: Buffer): Script {
  const source = `(function (module, exports, require) {${readFileSync(path, 'latin1')}\n})`;

  return new Script(source, { filename: path, cachedData });
}

/** Runs a script as a CommonJS module, and gives its exports. */
export function run(script: Script, require: (name: string) => unknown): unknown {
  const module = { exports: {} };
  script.runInThisContext()(module, module.exports, require);

  return module.exports;
}
