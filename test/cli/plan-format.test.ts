import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parsePlan } from '../../src/plan/saved/format.ts';
import { decodeFile } from '../../src/text/decode.ts';
import { TestRepository } from '../support/repository.ts';
import { cloneOf } from '../support/team.ts';

const FIXTURE = resolve('test/fixtures/plan-1');
const TEXT = readFileSync(`${FIXTURE}/clean.plan`, 'utf8');
const ID = 'a'.repeat(40);

test('the plans of version 1 still apply', async () => {
  const server = TestRepository.create({ bare: true, objectFormat: 'sha1' });
  server.git('fast-import', '--quiet', { input: readFileSync(`${FIXTURE}/history.txt`) });

  const clone = cloneOf(server);
  const url = 'git@git.example.com:shop/app.git';
  clone.git('config', `url.${server.path}.insteadOf`, url);
  clone.git('remote', 'set-url', 'origin', url);
  clone.git('branch', 'unlanded', 'origin/unlanded');
  clone.git('branch', 'two-steps', 'origin/two-steps~');
  const apply = async (action) =>
    (await clone.run('apply', `${FIXTURE}/${action}.plan`, '-y', '--ignore-unmatch')).code;

  expect([await apply('archive'), clone.branches()]).toEqual([0, ['main', 'two-steps']]);
  expect([await apply('restore'), await apply('delete')]).toEqual([0, 0]);
  expect([clone.branches(), server.branches().length]).toEqual([['main', 'unlanded'], 4]);
  expect([await apply('clean'), server.branches()]).toEqual([0, ['main', 'unlanded']]);
});

const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) =>
  Buffer.from(Uint32Array.from(text, (letter) => letter.codePointAt(0)).buffer);

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', utf16(`\ufeff${TEXT}`)],
  ['UTF-16 with no mark', utf16(TEXT)],
  ['big-endian UTF-16', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-32', utf32(`\ufeff${TEXT}`)],
  ['big-endian UTF-32', utf32(TEXT).swap32()],
  ['a code page', Buffer.from(TEXT, 'latin1')],
  ['decomposed accents', Buffer.from(TEXT.normalize('NFD'))],
  ['CRLF and Ctrl-Z', Buffer.from(`${TEXT.replaceAll('\n', '\r\n')}\x1a`)],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['tabs and a comment on top', Buffer.from(`# Ours\n${TEXT.replaceAll(' ', '\t')}`)],
  ['a name typed in UTF-8', Buffer.from(TEXT.replace('\\xc3\\xa9', 'é'))],
])('a plan reads the same with %s', (_, data) => {
  expect(parsePlan(decodeFile(data)).rows.map(({ name }) => name)).toEqual(
    ['caf\xc3\xa9', 'fix/#12', 'two-steps'].map((name) => `refs/remotes/origin/${name}`),
  );
});

test.each([
  [`keep ${ID} refs/heads/b`, "'keep' is not an action"],
  ['<<<<<<< HEAD', 'is not an action'],
  ['delete aaaaaaa refs/heads/b', 'not a full object id'],
  [`delete ${ID} HEAD`, 'not a full name'],
  [`delete ${ID} refs/../config`, 'not a full name'],
  [`delete ${ID} refs/heads/b --force`, "it is not 'delete ID REF"],
  [`delete ${ID} refs/heads/caf\udce9`, 'not in UTF-8'],
  [`archive ${ID} refs/heads/b`, 'unlike line 2'],
  [`delete ${ID} refs/heads/b on origin`, 'unlike line 2'],
  [`delete ${'b'.repeat(40)} refs/heads/a`, 'an earlier line says otherwise'],
  ['server origin', "it is not 'server REMOTE ADDRESS'"],
])('the line %j stops the plan', (line, cause) => {
  const parse = () => parsePlan(`refs-tui plan 1\ndelete ${ID} refs/heads/a\n${line}`);

  expect(parse).toThrow('line 3: ');
  expect(parse).toThrow(cause);
});

test('a later version is refused by its number', () => {
  expect(() => parsePlan(TEXT.replace('plan 1', 'plan 2'))).toThrow('a plan of version 2');
});
