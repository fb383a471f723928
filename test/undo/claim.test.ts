import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isAlive, newClaim, wallTime } from '../../src/undo/claim.ts';
import { scratchFolder } from '../support/repository.ts';

const renamed = (claim) => claim.replace(/@.*/, '@earlier-name.local');
const ended = (claim) => claim.replace(/^lock-\d+/, 'lock-99999999');
const elsewhere = (claim) => claim.replace(/.{16}@/, '0123456789abcdef@');
const unmarked = (claim) => claim.replace(/.{16}@/, '@');

test.each([
  ['of a running process, however old', [], 9999, true],
  ['of a running process, after a change of host name', [renamed], 9999, true],
  ['of an ended process, after a change of host name', [ended, renamed], 0, false],
  ['just touched in a container with our host name', [ended, elsewhere], 0, true],
  ['from before a restart', [elsewhere], 60, false],
  ['from another host whose clock is a little behind', [ended, elsewhere, renamed], 60, true],
  ['that another host has long left alone', [elsewhere, renamed], 9999, false],
  ['that version 1.0 made on another host', [ended, unmarked, renamed], 9999, true],
  ['that version 1.0 left here', [ended, unmarked], 0, false],
])('judges a claim %s', (_, edits, age, expected) => {
  const path = join(
    scratchFolder(),
    edits.reduce((claim, edit) => edit(claim), newClaim()),
  );
  const touched = wallTime() / 1000 - age;
  writeFileSync(path, '');
  utimesSync(path, touched, touched);

  expect(isAlive(path)).toBe(expected);
});
