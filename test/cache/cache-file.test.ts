import {
  appendFileSync,
  readdirSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CacheFile } from '../../src/cache/cache-file.ts';
import { cacheFolderOf } from '../../src/cache/cache-folder.ts';
import { scratchFolder } from '../support/repository.ts';

function saveIn(file, key, value) {
  file.set(key, value);
  file.save();
}

test('two instances keep each other’s entries, also after a torn line', () => {
  const path = join(scratchFolder(), 'file');
  const [first, second] = [new CacheFile(path), new CacheFile(path)];

  saveIn(first, 'a', 'one \xff');
  appendFileSync(path, 'c 12 torn');
  saveIn(second, 'b', 'two');

  const third = new CacheFile(path);
  expect(['a', 'b', 'c'].map((key) => third.get(key))).toEqual(['one \xff', 'two', undefined]);
});

test('a full file drops its oldest entries', () => {
  const folder = scratchFolder();
  const path = join(folder, 'file');
  const file = new CacheFile(path, 2000);

  for (let number = 0; number < 100; number++) {
    saveIn(file, `key${number}`, 'x'.repeat(50));
    expect(statSync(path).size).toBeLessThanOrEqual(2000);
  }

  expect(new CacheFile(path).get('key0')).toBeUndefined();
  expect(new CacheFile(path).get('key99')).toBeDefined();
  expect(readdirSync(folder)).toEqual(['file']);
});

test('a full folder drops the files written longest ago', () => {
  const folder = scratchFolder();

  for (const [time, name] of ['oldest', 'older'].entries()) {
    writeFileSync(join(folder, name), '');
    truncateSync(join(folder, name), 100 * 2 ** 20);
    utimesSync(join(folder, name), time + 1, time + 1);
  }
  saveIn(new CacheFile(join(folder, 'new')), 'key', 'value');

  expect(readdirSync(folder).sort()).toEqual(['new', 'older']);
});

test.each([
  ['linux', { HOME: '/home/u' }, '/home/u/.cache'],
  ['linux', { HOME: '/home/u', XDG_CACHE_HOME: '/fast' }, '/fast'],
  ['linux', { HOME: '/home/u', XDG_CACHE_HOME: 'relative' }, '/home/u/.cache'],
  ['darwin', { HOME: '/Users/u' }, '/Users/u/Library/Caches'],
  ['win32', { HOME: '/home/u', LOCALAPPDATA: '/Local' }, '/Local'],
  ['linux', {}, null],
])('on %s with %j, caches are in %s', (platform, env, folder) => {
  expect(cacheFolderOf(env, 'verdicts', platform)).toBe(
    folder && join(folder, 'refs-tui', 'verdicts'),
  );
});
