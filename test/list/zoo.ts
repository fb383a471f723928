import { NOW, scratchFolder, TestRepository } from '../support/repository.ts';
import { CURRENT, ORACLE_VERSION } from './oracle.ts';

const SIGNATURE = '-----BEGIN PGP SIGNATURE-----\n\nabc\n-----END PGP SIGNATURE-----\n';

const MESSAGES = [
  'Plain subject\n',
  'Two\nlines of subject\n\nA body.\n\nAnd more.\n',
  '\n\nLeading gaps, no newline',
  'Windows\r\nsubject\r\n\r\nbody\r\n',
  '',
  `It's "quoted" $x [y] {z} \\ !\tend\v\f...\n\nbody\n`,
  '\xe6\x97\xa5\xe6\x9c\xac e\xcc\x81 \xf0\x9f\x8e\x89 \x1b[31m\xc2\xa0\n',
  'Latin-1 caf\xe9\n',
  'Trailers\n\nBody\n\nSigned-off-by: A <a@example.com>\nAcked-by : B\n  folded\nplain words\nbug #7\n',
  'Only trailers\n\nKey: one\nkey: two\n\tmore\nEmpty:\n# comment\n\n',
  'Not trailers\n\nKey: one\nplain words\n',
  `Signed\n\nBody\n\nKey: one\n${SIGNATURE}`,
  SIGNATURE,
];

const PEOPLE = [
  'Ada Example <ada@example.com>',
  'old name <OLD@example.com>',
  'J\xc3\xbcrgen <j@example.com>',
  'No At <local>',
  ' <nameless@example.com>',
];

const AGES = [0, 89, 5000, 86_400, 3 * 86_400, 6e5, 2e6, 9e6, 3.2e7, 5e7, 2e8, -5000, 1.7e9];
const ZONES = ['+0000', '-0130', '+0545', '+1400', '-0800'];

const BRANCHES =
  `a a-b ab/c ab/d/e Ab/C2 B b feature/x-1 feature/x-10 feature/x-9 heads/a origin/main
  v1.0 -x @ a$(id) a'b"c __proto__ caf\xc3\xa9 caf\xe9 config`.split(/[ \n]+/);
const TAGS = 'v1.0 v1.0-rc1 v1.0-rc2 v1.0-beta v1.00 v1.01 v1.10 v1.9 V2 v1.0.1 b v01 v001'.split(
  ' ',
);

const CONFIG = `
[remote "origin"]
	url = ../nowhere
	fetch = +refs/heads/*:refs/remotes/origin/*
[remote "my/fork"]
	url = ../nowhere
	fetch = +refs/heads/*:refs/remotes/fork/*
	push = refs/heads/a*:refs/heads/pushed*
[branch "main"]
	remote = origin
	merge = refs/heads/main
[branch "a"]
	remote = origin
	merge = refs/heads/main
	pushRemote = my/fork
[branch "a-b"]
	remote = origin
	merge = refs/heads/gone
[branch "B"]
	remote = .
	merge = refs/heads/ab/c
[branch "ab/c"]
	remote = .
	merge = feature/x-9
[branch "ab/d/e"]
	remote = unknown
	merge = refs/heads/main
[branch "feature/x-1"]
	remote = origin
`;

const pick = (choices, index) => choices[index % choices.length];

function personLine(index) {
  return `${pick(PEOPLE, index)} ${NOW - pick(AGES, index)} ${pick(ZONES, index * 2)}`;
}

export function writeObject(repository, type, body) {
  const input = Buffer.from(body, 'latin1');

  return repository.git('hash-object', '-w', '--literally', '-t', type, '--stdin', { input });
}

function writeCommit(repository, message, parents, author, committer) {
  const tree = (repository.tree ??= repository.id('HEAD^{tree}'));
  const parentLines = parents.map((parent) => `parent ${parent}\n`).join('');

  return writeObject(
    repository,
    'commit',
    `tree ${tree}\n${parentLines}author ${author}\ncommitter ${committer}\n\n${message}`,
  );
}

export function createRefs(repository, refs) {
  const lines = refs.map(([name, oid]) => `update ${name}\0${oid}\0\0`).join('');

  repository.git('update-ref', '-z', '--stdin', { input: Buffer.from(lines, 'latin1') });
}

export function withBranches(...names) {
  const repository = TestRepository.create();
  const head = repository.id('HEAD');
  createRefs(
    repository,
    names.map((name) => [`refs/heads/${name}`, head]),
  );

  return repository;
}

/** Forks, merges and a second root. Commit times rise, since git's walks are wrong otherwise. */
function writeHistory(repository) {
  const commits = [repository.id('HEAD')];

  for (const [index, message] of MESSAGES.entries()) {
    const parents = index === 8 ? [] : [commits[index >> (index % 2)]];
    if (index % 4 === 3) parents.push(commits[index - 1]);

    const committer = `${pick(PEOPLE, index + 2)} ${NOW - 90_000 + index * 6000} +0100`;
    commits.push(writeCommit(repository, message, parents, personLine(index), committer));
  }

  return commits;
}

function writeTags(repository, commits) {
  const tagOf = (oid, type, name, index, tagger = `tagger ${personLine(index + 3)}\n`) => [
    `refs/tags/${name}`,
    writeObject(
      repository,
      'tag',
      `object ${oid}\ntype ${type}\ntag ${name}\n${tagger}\n${pick(MESSAGES, index)}`,
    ),
  ];
  const blob = writeObject(repository, 'blob', "binary\0it's\n\nnot a message\n");
  const tags = TAGS.map((name, index) => tagOf(pick(commits, index % 7), 'commit', name, index));

  return [
    ...tags,
    tagOf(repository.tree, 'tree', 'of-tree', 1),
    tagOf(blob, 'blob', 'of-blob', 2),
    tagOf(commits[2], 'commit', 'no-tagger', 0, ''),
    ...(ORACLE_VERSION >= CURRENT ? [tagOf(tags[3][1], 'tag', 'of-tag', 8)] : []),
    ['refs/tags/light', commits[10]],
    ['refs/tags/blob', blob],
    ['refs/tags/tree', repository.tree],
  ];
}

/** A repository with every kind of ref, object, name, message and date, part packed and part loose. */
export function createZoo() {
  const repository = TestRepository.create();
  const commits = writeHistory(repository);
  const others = [
    'remotes/origin/main',
    'remotes/origin/a',
    'remotes/fork/pushed',
    'pull/1/head',
    'stash',
    'a-b',
  ];
  const names = [...BRANCHES.map((name) => `heads/${name}`), ...others];

  createRefs(repository, [
    ...names.map((name, index) => [`refs/${name}`, pick(commits, index + 4)]),
    ...writeTags(repository, commits),
  ]);
  repository.git('pack-refs', '--all');
  repository.git('repack', '-qad', '--depth=0');
  createRefs(repository, [
    ['refs/heads/b', commits[12]],
    ['refs/heads/loose', commits[3]],
    ['ORIG_HEAD', commits[1]],
  ]);

  repository.git('symbolic-ref', 'refs/heads/alias', 'refs/heads/a');
  repository.git('symbolic-ref', 'refs/heads/alias-2', 'refs/heads/alias');
  repository.git('symbolic-ref', 'refs/heads/dangling', 'refs/heads/nowhere');
  if (ORACLE_VERSION >= CURRENT) {
    repository.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/main');
  }

  repository.git('worktree', 'add', '-q', scratchFolder('linked tree'), 'loose');
  repository.write('.git/config', repository.read('.git/config') + CONFIG);
  repository.write(
    '.mailmap',
    'New Name <new@example.com> <old@example.com>\nNamed <nameless@example.com>\n',
  );

  return repository;
}
