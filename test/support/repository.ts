import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { inject } from 'vitest';
import { main } from '../../src/cli/main.ts';
import { Session } from '../../src/load/session.ts';

/** The time at which every test runs, and the time of each repository's first commit. */
export const NOW = 1_760_000_000;
const START = NOW - 400 * 86_400;

const [major, minor] = /(\d+)\.(\d+)/
  .exec(String(spawnSync('git', ['version']).stdout))
  .slice(1)
  .map(Number);

export function gitIsAtLeast(wantedMajor, wantedMinor) {
  return major > wantedMajor || (major === wantedMajor && minor >= wantedMinor);
}

/** The formats of new repositories, which `.ci/run` varies. */
export const REF_FORMAT = process.env.REFS_TUI_TEST_REF_FORMAT ?? 'files';
export const OBJECT_FORMAT = process.env.REFS_TUI_TEST_OBJECT_FORMAT ?? 'sha1';

/** The factor on the number of seeded cases, which `npm run test:long` raises. */
export const SCALE = Number(process.env.REFS_TUI_TEST_SCALE ?? 1);

export function scratchFolder(name = 'case') {
  return mkdtempSync(join(inject('scratch'), `${name}-`));
}

function collector(isTTY) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      chunks.push(chunk);
      done();
    },
  });

  return { stream: Object.assign(stream, { isTTY }), bytes: () => Buffer.concat(chunks) };
}

/** Runs a refs-tui command line in this process. */
export async function runCommand(
  cwd,
  words,
  { input = '', env = {}, tty = false, now = NOW } = {},
) {
  const stdout = collector(tty);
  const stderr = collector(tty);
  const code = await main(words, {
    cwd,
    env: { ...process.env, ...env },
    stdin: Object.assign(Readable.from([Buffer.from(input)]), { isTTY: tty }),
    stdout: stdout.stream,
    stderr: stderr.stream,
    now: () => now,
  });

  return {
    code,
    stdout: stdout.bytes().toString(),
    stderr: stderr.bytes().toString(),
    bytes: stdout.bytes(),
    json: () => JSON.parse(stdout.bytes().toString()),
  };
}

const templates = new Map();

function initialize(
  path,
  {
    bare = false,
    empty = bare,
    branch = 'main',
    refFormat = REF_FORMAT,
    objectFormat = OBJECT_FORMAT,
  },
) {
  const repository = new TestRepository(path);
  const flags = ['-q', '--template=', '-b', branch, `--object-format=${objectFormat}`];
  if (refFormat !== 'files') flags.push(`--ref-format=${refFormat}`);
  if (bare) flags.push('--bare');

  mkdirSync(path, { recursive: true });
  repository.git('init', ...flags);
  if (!empty) repository.commit('Start');

  return repository;
}

/** A throwaway repository, driven by real git, whose clock moves on with each command. */
export class TestRepository {
  time = START;

  constructor(path) {
    this.path = path;
  }

  /** By default on `main`, with one commit. Without a `path`, it is a copy of the first such. */
  static create({ path, ...options } = {}) {
    if (path) return initialize(path, options);

    const key = JSON.stringify(options);
    if (!templates.has(key)) templates.set(key, initialize(scratchFolder('template'), options));

    return templates.get(key).copy();
  }

  /** A copy in a new folder, which is far cheaper than running the same git commands again. */
  copy() {
    const copy = new this.constructor(scratchFolder('repo'));
    cpSync(this.path, copy.path, { recursive: true });
    copy.time = this.time;

    return copy;
  }

  get gitDir() {
    return existsSync(join(this.path, '.git')) ? join(this.path, '.git') : this.path;
  }

  /** Runs git whatever its exit code; `stdout` and `stderr` are buffers. */
  tryGit(args, { input, env, program = 'git' } = {}) {
    const date = `${(this.time += 60)} +0000`;

    return spawnSync(program, args, {
      cwd: this.path,
      input,
      maxBuffer: 2 ** 28,
      env: { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date, ...env },
    });
  }

  /** Runs git, which must succeed, and gives its output. The last argument may be options. */
  git(...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {};
    const { status, stdout, stderr } = this.tryGit(args, options);
    if (status !== 0) throw new Error(`git ${args.join(' ')}: ${String(stderr)}`);

    return stdout.toString(options.encoding).replace(/\n$/, '');
  }

  write(file, contents) {
    mkdirSync(dirname(join(this.path, file)), { recursive: true });
    writeFileSync(join(this.path, file), contents);
  }

  read(file) {
    return readFileSync(join(this.path, file), 'utf8');
  }

  /** Commits `files` (by default one named after the message), and gives the commit's id. */
  commit(message, files = { [`${message.replace(/\W+/g, '-')}.txt`]: `${message}\n` }) {
    for (const [file, contents] of Object.entries(files)) this.write(file, contents);
    this.git('add', '-A');

    // The summary line names the commit, which saves a process.
    const summary = this.git('-c', 'core.abbrev=no', 'commit', '--allow-empty', '-m', message);
    this.time += 60;

    return / ([\da-f]{40,})\] /.exec(summary)[1];
  }

  /** Makes a branch with commits of its own, comes back, and gives the branch's tip. */
  branchWithWork(name, commits = 1, from = 'HEAD') {
    this.git('switch', '-q', '-c', name, from);
    for (let number = 1; number <= commits; number++) this.commit(`Work ${number} on ${name}`);
    this.git('checkout', '-q', '-');

    return this.id(`refs/heads/${name}`);
  }

  /** Adds a bare repository as a remote, and gives it. */
  addRemote(name = 'origin', options = {}) {
    const server = TestRepository.create({ bare: true, ...options });
    this.git('remote', 'add', name, server.path);

    return server;
  }

  id(revision) {
    return this.git('rev-parse', '--verify', revision);
  }

  /** Full ref names. */
  refs(...patterns) {
    return this.git('for-each-ref', '--format=%(refname)', ...patterns)
      .split('\n')
      .filter(Boolean);
  }

  branches() {
    return this.refs('refs/heads/').map((name) => name.slice('refs/heads/'.length));
  }

  /** All that an undo must bring back: refs, `HEAD`, config and reflogs. */
  state() {
    const bytes = { encoding: 'latin1' };
    const refs = this.git('for-each-ref', '--format=%(refname) %(objectname) %(symref)', bytes);
    const reflogs = this.git(
      'log',
      '-g',
      '--glob=refs/*',
      '--date=raw',
      '--format=%gD %H %gn %ge %gs',
      bytes,
    );

    return {
      refs: refs.split('\n'),
      head: String(this.tryGit(['symbolic-ref', '-q', 'HEAD']).stdout),
      config: readFileSync(join(this.gitDir, 'config'), 'latin1'),
      reflogs: reflogs.split('\n').sort(),
    };
  }

  /** Drops every object that no ref or reflog reaches, and keeps the reflogs. */
  dropUnreachable() {
    this.git(
      '-c',
      'gc.reflogExpire=never',
      '-c',
      'gc.reflogExpireUnreachable=never',
      'gc',
      '-q',
      '--prune=now',
    );
  }

  /** Drops every reflog line, and every object that no ref reaches. */
  prune() {
    this.git('reflog', 'expire', '--expire=now', '--all');
    this.git('gc', '-q', '--prune=now');
  }

  /** Runs refs-tui here. The last argument may be the options of {@link runCommand}. */
  run(...words) {
    const options = typeof words.at(-1) === 'object' ? words.pop() : {};

    return runCommand(this.path, words, options);
  }

  open(backend, env = {}) {
    return Session.open({
      cwd: this.path,
      env: { ...process.env, ...env },
      backend,
      now: () => NOW,
    });
  }
}

/** Skips tests that write ref files by hand. */
export const hasRefFiles = REF_FORMAT === 'files';

/** The backends that can open a repository of the formats under test. */
export const BACKENDS =
  hasRefFiles && OBJECT_FORMAT === 'sha1' ? ['git', 'isomorphic-git'] : ['git'];

export function installHook(repository, name, script) {
  mkdirSync(join(repository.gitDir, 'hooks'), { recursive: true });
  writeFileSync(join(repository.gitDir, 'hooks', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
}

/** The group of each ref in a `--dry-run --json` plan. */
export async function groupsOf(repository, ...words) {
  const { refs } = (await repository.run(...words, '--dry-run', '--json')).json();

  return Object.fromEntries(refs.map(({ ref, group }) => [ref.replace('refs/heads/', ''), group]));
}

let pushedTemplate;

function pushToNewOrigin() {
  const repository = TestRepository.create();
  const server = repository.addRemote();
  repository.git('push', '-q', '-u', 'origin', 'main');

  return { repository, server };
}

/** A clone of a bare `origin`, with `main` pushed. */
export function withOrigin() {
  pushedTemplate ??= pushToNewOrigin();

  const repository = pushedTemplate.repository.copy();
  const server = pushedTemplate.server.copy();
  const config = repository.read('.git/config');
  repository.write('.git/config', config.replace(pushedTemplate.server.path, server.path));

  return { repository, server };
}
