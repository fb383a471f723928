import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { buildDemoRepository } from '../scripts/demo-repository.ts';
import { addDemoWorktrees } from '../scripts/demo-worktrees.ts';
import { KEYS_PAGE, keysPage } from '../scripts/keys-page.ts';
import { loadCommands } from '../src/cli/command.ts';
import { COMMANDS } from '../src/cli/commands/index.ts';
import { command as screen } from '../src/cli/commands/screen.ts';
import { builtProgram } from './support/program.ts';
import {
  gitIsAtLeast,
  NOW,
  runCommand,
  scratchFolder,
  TestRepository,
} from './support/repository.ts';
import { withProgramOnPath } from './support/terminal.ts';

const commands = await loadCommands(COMMANDS);

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

/** These need npm, a terminal or another shell, and have tests of their own. */
const TESTED_ELSEWHERE = /\bnp[mx] |refs-tui pick|completion fish/;

let demo, demoWithArchive;

beforeAll(async () => {
  demo = scratchFolder('demo');
  buildDemoRepository(demo, NOW);

  // Every example gets its own copy, and packed repositories have far fewer files to copy.
  for (const name of ['shop', 'origin.git']) {
    const repository = new TestRepository(join(demo, name));
    repository.git('repack', '-adkq');
    repository.git('pack-refs', '--all');
    rmSync(join(repository.gitDir, 'hooks'), { recursive: true, force: true });
  }

  demoWithArchive = scratchFolder('demo');
  cpSync(demo, demoWithArchive, { recursive: true });
  await runCommand(join(demoWithArchive, 'shop'), ['archive', 'experiment/graphql', '--yes']);
});

/** The words of a line that needs nothing of a shell but its single quotes. */
function plainWordsOf(line) {
  const command = line.replace(/\s+# .*$/, '');
  if (!/^refs-tui(?: (?:'[^']*'|[\w ./:=@-])*)?$/.test(command)) return undefined;

  return command.match(/(?:'[^']*'|[^ '])+/g).map((word) => word.replaceAll("'", ''));
}

async function runLine(line, cwd) {
  const words = plainWordsOf(line);
  if (words) return runCommand(cwd, words.slice(1));

  // gitk needs a display, and takes the same arguments as rev-list.
  const { status, stderr } = spawnSync('bash', ['-c', `gitk() { git rev-list "$@"; }; ${line}`], {
    cwd,
    env: withProgramOnPath(),
    encoding: 'utf8',
  });

  return { code: status, stderr };
}

async function runInDemo(lines, source = demo) {
  const folder = scratchFolder();
  cpSync(source, folder, { recursive: true });
  if (lines.some((line) => line.includes('worktree'))) addDemoWorktrees(join(folder, 'shop'), NOW);

  for (const line of lines.filter((candidate) => !TESTED_ELSEWHERE.test(candidate))) {
    if (line.includes('migrate') && !gitIsAtLeast(2, 49)) continue;

    const { code, stderr } = await runLine(line, join(folder, 'shop'));

    // Some examples are there to show a question, or a name being refused.
    expect(/no terminal to ask on|is not valid/.test(stderr) ? 0 : code, `${line}\n${stderr}`).toBe(
      0,
    );
  }
}

const blocks = PAGES.flatMap((page) =>
  Array.from(readFileSync(page, 'utf8').matchAll(/```sh\n([^]*?)\n```/g), ([, text]) => [
    page,
    text.split('\n'),
  ]),
).filter(([, lines]) => !lines.every((line) => TESTED_ELSEWHERE.test(line)));

test.each(blocks)('the examples in %s run', (_, lines) => runInDemo(lines));

test.each([screen, ...commands].map((command) => [command.name, command]))(
  'refs-tui %s --help has examples that run',
  async (name, { examples }) => {
    const { code, stdout } = await runCommand('.', [name, '--help'].filter(Boolean));
    const source = /undo|forget|archive/.test(name) ? demoWithArchive : demo;

    expect([code, stdout]).toEqual([0, expect.stringContaining(`  ${examples[0][0]}\n`)]);
    for (const [line] of examples) await runInDemo([line], source);
  },
);

test('links between the pages lead somewhere', () => {
  for (const page of PAGES) {
    for (const [, file, anchor] of readFileSync(page, 'utf8').matchAll(
      /\]\(([^)#]*)(?:#([^)]*))?\)/g,
    )) {
      const target = file ? join(dirname(page), file) : page;

      expect(existsSync(target), `${page}: ${target}`).toBe(true);
      if (anchor)
        expect(readFileSync(target, 'utf8')).toMatch(
          new RegExp(`^#+ ${anchor.replaceAll('-', '[ -]')}$`, 'im'),
        );
    }
  }
});

test('the keys page is what `npm run docs` would write', async () => {
  expect(readFileSync(KEYS_PAGE, 'utf8')).toBe(await keysPage());
});

test.skipIf(spawnSync('man', ['--version']).error)(
  'the man page has every command and option',
  () => {
    const { stdout, stderr } = spawnSync('man', [join(dirname(builtProgram()), 'git-refs-tui.1')], {
      encoding: 'utf8',
      env: { ...process.env, MANWIDTH: '200', MANPAGER: 'cat' },
    });

    expect(stderr).toBe('');
    for (const { name, options } of commands) {
      for (const text of [`refs-tui ${name}`, ...options.map(({ flags }) => flags)])
        expect(stdout).toContain(text);
    }
  },
);
