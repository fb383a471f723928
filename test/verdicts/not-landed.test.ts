import { chmodSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Project, text, verdictOf } from './support.ts';

async function expectNotLanded(project, branch = 'topic') {
  expect((await verdictOf(project, branch)).kind).toMatch(/^(?:unmerged|partial)$/);
}

/** So that contents, and not dates, must give the answer. */
function backdated(project, work) {
  const { time } = project;

  project.time -= 100_000;
  work();
  project.time = time;
}

describe('squashed, and then', () => {
  let template;

  const squashed = () => (template ??= squashTopic()).copy();

  function squashTopic() {
    const project = Project.start();
    project.on('topic', () => {
      project.edit('a', { 10: 'first', 30: 'second' });
      project.commit('Add', { c: 'new\n', b: text({ 0: 'b', 5: 'third' }) });
    });
    project.edit('a', { 20: 'base' });
    project.squash('topic');

    return project;
  }

  test('one more commit', async () => {
    const project = squashed();
    project.on('topic', () => project.commit('More'));

    expect(await verdictOf(project)).toEqual({
      kind: 'partial',
      landedAs: project.id('main'),
      landedIds: [project.id('topic~2'), project.id('topic~1')],
      commits: 3,
      landedCommits: 2,
    });
  });

  test.each([
    ['a line', (project) => project.edit('a', { 30: 'line 30' })],
    ['an edited file', (project) => project.edit('b', { 5: 'line 5' })],
    ['a new file', (project) => project.git('rm', 'c') && project.commit('Remove', {})],
  ])('a commit that takes back %s', async (_, takeBack) => {
    const project = squashed();
    project.on('topic', () => backdated(project, () => takeBack(project)));

    await expectNotLanded(project);
  });

  test('commits that cancel out', async () => {
    const project = squashed();
    project.on('topic', () => {
      project.edit('a', { 35: 'tried' });
      project.git('revert', '--no-edit', 'HEAD');
    });

    await expectNotLanded(project);
  });

  test('a merge from the base with work inside', async () => {
    const project = squashed();
    project.on('topic', () => {
      project.git('merge', '--no-commit', 'main');
      project.edit('a', { 35: 'slipped in' });
    });

    await expectNotLanded(project);
  });

  test('a merge that throws away what the base did', async () => {
    const project = squashed();
    project.on('topic', () => project.git('merge', '-s', 'ours', '-m', 'Ours', 'main'));

    await expectNotLanded(project);
  });
});

describe('what landed differs only in', () => {
  const executable = (project) => chmodSync(join(project.path, 'a'), 0o755);
  const differences = {
    indentation: (project) => project.write('a', text({ 10: '  topic' })),
    'line endings': (project) => project.write('a', text({ 10: 'topic\r' })),
    'the place of a line': (project) => project.write('a', text({ 10: 'line 11', 11: 'topic' })),
    'a file mode': executable,
    'a binary file': (project) => project.write('image', '\0other'),
  };

  test.each(Object.entries(differences))('%s', async (_, differ) => {
    const project = Project.start({ image: '\0old' });
    const files = { a: text({ 10: 'topic' }), image: '\0new' };
    project.on('topic', () => project.commit('Topic', files));
    project.on(
      'variant',
      () => {
        differ(project);
        project.commit('Variant', {});
      },
      'topic',
    );
    project.on('took-topic', () => project.squash('topic'));
    project.squash('variant');

    await expectNotLanded(project);
    expect((await verdictOf(project, 'variant', { bases: ['took-topic'] })).kind).toBe('partial');
  });

  test('the target of a link or a submodule', async () => {
    const project = Project.start();
    const link = (target) => {
      symlinkSync(target, join(project.path, 'link'));
      project.commit('Link', {});
    };
    const addModule = (commit) => {
      project.git('update-index', '--add', '--cacheinfo', `160000,${project.id(commit)},module`);
      project.git('commit', '-m', 'Add a submodule');
    };
    project.on('link', () => link('a'));
    project.on('module', () => addModule('main'));
    link('b');
    addModule('link');
    project.git('config', 'diff.ignoreSubmodules', 'all');

    await expectNotLanded(project, 'link');
    await expectNotLanded(project, 'module');
  });
});

test('commits that cancel out, or change nothing', async () => {
  const project = Project.start();
  project.on('empty', () => project.commit('Empty', {}));
  project.on('topic', () => {
    project.edit('a', { 10: 'tried' });
    project.git('revert', '--no-edit', 'HEAD');
  });
  project.edit('a', { 20: 'base' });
  project.commit('Also empty', {});

  expect(await verdictOf(project)).toMatchObject({ kind: 'unmerged', commits: 2 });
  expect(await verdictOf(project, 'empty')).toMatchObject({ kind: 'unmerged' });
});

test('commits that cancel out, beside one that was cherry-picked', async () => {
  const project = Project.start();
  project.on('topic', () => {
    project.edit('a', { 10: 'tried' });
    project.git('revert', '--no-edit', 'HEAD');
    project.edit('b', { 10: 'kept' });
  });
  project.git('cherry-pick', 'topic');

  expect(await verdictOf(project)).toMatchObject({ kind: 'partial', commits: 3, landedCommits: 1 });
});

test('work inside a merge, when all other commits were cherry-picked', async () => {
  const project = Project.start();
  project.commit('Elsewhere');
  project.on(
    'topic',
    () => {
      project.edit('a', { 10: 'topic' });
      project.git('merge', '--no-commit', 'main');
      project.edit('b', { 10: 'slipped in' });
    },
    'main~1',
  );
  project.git('cherry-pick', 'topic~1');

  await expectNotLanded(project);
});

test('an unpushed revert of the first of two rebased commits', async () => {
  const project = Project.start();
  project.on('topic', () => {
    project.edit('a', { 10: 'first' });
    project.edit('b', { 10: 'second' });
    project.git('revert', '--no-edit', 'HEAD~1');
  });
  project.git('cherry-pick', 'topic~2', 'topic~1');

  expect(await verdictOf(project)).toMatchObject({ kind: 'partial', landedCommits: 2 });
});

test('a change that is made again after its revert', async () => {
  const project = Project.start();
  project.on('topic', () => {
    project.edit('a', { 10: 'on' });
    project.edit('a', { 10: 'line 10' });
    project.edit('a', { 10: 'on' });
  });
  project.git('cherry-pick', 'topic~2', 'topic~1');
  project.on('again', () => project.edit('a', { 10: 'on' }));
  project.edit('a', { 30: 'later' });

  await expectNotLanded(project);
  await expectNotLanded(project, 'again');
});

test('a deletion of what the base only renamed or rewrote', async () => {
  const project = Project.start();
  project.on('topic', () => project.git('rm', 'a') && project.commit('Remove', {}));
  project.on('line', () => project.commit('Cut', { b: project.read('b').replace('line 9\n', '') }));
  project.git('mv', 'a', 'c');
  project.edit('b', { 9: 'rewritten' });

  await expectNotLanded(project);
  await expectNotLanded(project, 'line');
});

describe('a removal, when the base only moved the lines', () => {
  const without = text().replace('line 20\n', '');

  test.each([
    ['within the file', { a: `line 20\n${without}` }],
    ['and indented them', { a: `${without}  line 20\n` }],
    ['to another file', { a: without, b: `${text({ 0: 'b' })}line 20\n` }],
    ['to a new file', { a: without, c: 'line 20\n' }],
  ])('%s', async (_, files) => {
    const project = Project.start();
    project.on('topic', () => project.commit('Remove', { a: without }));
    project.commit('Move', files);

    await expectNotLanded(project);
  });

  test.each([
    ['into another', { b: text({ 0: 'b' }) + text() }],
    ['into a new one, changing each', { ported: text().replaceAll('\n', ';\n') }],
  ])('of a whole file %s', async (_, files) => {
    const project = Project.start();
    project.on('topic', () => project.git('rm', 'a') && project.commit('Remove', {}));
    project.git('rm', 'a');
    project.commit('Move', files);

    await expectNotLanded(project);
  });
});

test('an edit of a renamed file, when the base made the same edit to its renamed sibling', async () => {
  const image = (name) => `FROM node:18\nWORKDIR /app\n\n${text().replaceAll('line', name)}`;
  const project = Project.start({
    'billing.docker': image('bill'),
    'search.docker': image('seek'),
  });
  project.on('topic', () => project.edit('billing.docker', { 0: 'FROM node:20' }));
  project.git('rm', 'billing.docker', 'search.docker');
  project.commit('Rename', {
    'Dockerfile.billing': `${image('bill')}more\n`,
    'Dockerfile.search': `${image('seek')}more\n`,
  });
  project.edit('Dockerfile.search', { 0: 'FROM node:20' });

  await expectNotLanded(project);
});

test.each([
  ['an edit', text({ 10: 'risky' })],
  ['a removal', text().replace('line 10\n', '')],
])('a revert of %s that landed, when the base has edited the line before', async (_, a) => {
  const project = Project.start();
  project.on('topic', () => project.commit('Risky', { a }));
  project.squash('topic');
  project.edit('a', { 9: 'neighbour' });
  project.on('topic', () => {
    project.edit('b', { 10: 'other' });
    project.commit('Revert', { a: text() });
  });
  project.git('cherry-pick', '-n', 'topic~1');
  project.commit('Other', {});

  await expectNotLanded(project);
});

test('an edit of a file that the base deleted, though it made the same edit elsewhere', async () => {
  const project = Project.start();
  project.on('topic', () => project.edit('a', { 10: 'the same' }));
  project.git('rm', 'a');
  project.edit('b', { 10: 'the same' });

  await expectNotLanded(project);
});

test('a revert, when an older side branch without the reverted work is merged', async () => {
  const project = Project.start();
  project.git('branch', 'side');
  project.edit('a', { 10: 'mistake' });
  project.on('topic', () => project.git('revert', '--no-edit', 'HEAD'));
  project.on('side', () => project.edit('a', { 30: 'side' }));
  project.git('merge', '-m', 'Merge', 'side');

  await expectNotLanded(project);
});

test('no merge driver or attribute hides a difference, or runs', async () => {
  const project = Project.start();
  const trace = join(project.gitDir, 'driver ran');
  project.on('topic', () => project.edit('a', { 10: 'topic' }));
  project.commit('Attributes', { '.gitattributes': '* merge=ours text\n' });
  project.edit('a', { 10: 'rival' });
  project.write('.git/info/attributes', '* merge=ours text\n');
  project.git('config', 'merge.ours.driver', `touch '${trace}'`);
  project.git('config', 'merge.default', 'ours');
  project.git('config', 'merge.renormalize', 'true');

  await expectNotLanded(project);
  expect(existsSync(trace)).toBe(false);
});

test('a replace ref does not make other contents pass for the branch', async () => {
  const project = Project.start();
  project.on('topic', () => project.edit('a', { 10: 'topic' }));
  project.on('other', () => project.edit('a', { 10: 'other' }));
  project.squash('other');
  project.git('replace', 'topic:a', 'other:a');
  project.git('replace', 'topic', 'other');

  await expectNotLanded(project);
});
