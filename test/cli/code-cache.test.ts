import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { builtProgram } from '../support/program.ts';

/** Makes the program say of each script whether V8 took its bytecode. */
const REPORTER = `
  const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(...args) {
      super(...args);
      console.log(this.cachedDataRejected === false ? 'from bytecode' : 'from source');
    }
  };
`;

function install() {
  const folder = mkdtempSync(join(inject('scratch'), 'install-'));
  cpSync(dirname(builtProgram()), folder, { recursive: true });
  writeFileSync(join(folder, 'reporter.js'), REPORTER);

  const start = () =>
    execFileSync(process.execPath, ['-r', './reporter.js', 'start.js', '--version'], {
      cwd: folder,
      encoding: 'utf8',
    });

  return { folder, cache: join(folder, 'program.js.cache'), start };
}

test('the program starts from the bytecode that the build left', () => {
  expect(install().start()).toMatch(/^from bytecode\nrefs-tui \d/);
});

test.each([
  ['is missing', (cache) => rmSync(cache)],
  ['is cut short', (cache) => writeFileSync(cache, readFileSync(cache).subarray(0, 5000))],
  ["is another Node's", (cache) => writeFileSync(cache, 'v18', { flag: 'r+' })],
])('it starts from source, and writes nothing, where the cache %s', (_, damage) => {
  const { folder, cache, start } = install();
  damage(cache);
  const before = readdirSync(folder);

  expect(start()).toMatch(/^from source\nrefs-tui \d/);
  expect(readdirSync(folder)).toEqual(before);
});
