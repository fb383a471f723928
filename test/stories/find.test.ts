import { beforeAll, expect, test } from 'vitest';
import { withOrigin } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const { enter, escape, tab } = KEYS;
const GO = '\x07';
const paste = (text) => `\x1b[200~${text}\x1b[201~`;
let template;

beforeAll(() => {
  ({ repository: template } = withOrigin());
  template.git('switch', '-q', '-c', 'billing');
  template.commit('Round the invoices', { 'src/pay/round.ts': 'x\n' });
  template.commit('Warm the zygote cache', { 'README.md': 'x\n' });
  template.git('switch', '-q', 'main');
  template.git('push', '-q', 'origin', 'main:quokka');
  template.git('tag', 'quokka-1');
  template.git('branch', 'bolling');
  template.git('branch', 'wip/kiwi');
  template.git('update-ref', 'refs/archive/jujube', 'main');
  template.git('config', 'refs-tui.exclude', 'wip/*');
});

test.each([
  ['quokka', '1 in Remotes: press ctrl-g. Also 1 in Tags.', 'refs/remotes/origin/quokka'],
  ['kiwi', '1 excluded', 'wip/kiwi'],
  ['jujube', '1 archived', 'refs/archive/jujube'],
  ['zygote warm', '1 by subject', 'billing'],
])('%s matches nothing here, and one key goes to where it does', async (text, offer, name) => {
  const story = await Story.open(template);

  await story.press(`/${text}`);
  expect(story.text).toContain(`None here, but ${offer}`);
  await story.press(GO);
  expect(story.names).toEqual([name]);
  expect(story.text).not.toContain('None here');
});

test('a pasted id is a search, whether it is a tip or a commit below one', async () => {
  const story = await Story.open(template);

  await story.press(paste(`${template.id('billing')}\n`));
  expect(story.text).toContain('1 by id');
  await story.press(enter, GO);
  expect(story.names).toEqual(['billing']);

  await story.press(paste(template.id('billing~1').slice(0, 9)), GO);
  expect([story.names, story.store.state.query.text]).toEqual([
    ['billing'],
    `contains:${template.id('billing~1').slice(0, 9)}`,
  ]);
});

test('the letters of a paste never act as keys, and an offer dies with its query', async () => {
  const story = await Story.open(template);

  await story.press(paste('dyq'));
  expect([story.lines[1], story.ending]).toEqual([expect.stringContaining('/ dyq'), null]);

  await story.press(escape, '/quokka', `xx${enter}${GO}`);
  expect(story.store.state.tab).toBe(0);
  expect(story.text).toContain('No match is on offer elsewhere');
});

test('a close match keeps its status, and none follows a whole name', async () => {
  const story = await Story.open(template);

  await story.press('/billin');
  expect(story.text).toMatch(/~ bolling +merged/);
  await story.press('g');
  expect(story.names).toEqual(['billing']);
});

test('the new terms filter and complete on the screen, and the menu sorts by visit', async () => {
  const story = await Story.open(template);

  await story.press('/path:s', tab, tab);
  expect([story.store.state.query.text, story.names]).toEqual(['path:src/pay/', ['billing']]);
  await story.press(escape, '/is:unp', tab);
  expect(story.names).toEqual(['billing']);

  await story.press(escape, 's', 'G', enter);
  expect(story.names).toEqual(['main', 'billing', 'bolling']);
  expect(story.text).toContain('last checked out first');
});

test('at 80 columns the hints offer clean-up and switch, and help begins with them', async () => {
  const story = await Story.open(template, { columns: 80, rows: 24 });
  expect(story.lines.at(-1)).toMatch(/C clean up.*c switch.*\? help/);

  await story.press('?');
  expect(story.text).toMatch(/Start here\n +C +clear away[^]*switch to it/);
  expect(story.text).not.toContain('a page up');
});

test('names that are cut keep what tells them apart', async () => {
  const repository = template.copy();
  for (const part of ['PROJ-4711', 'PROJ-4712', 'other'])
    repository.git(
      'branch',
      `feature/platform-team/${part}-move-the-whole-checkout-to-the-new-api`,
    );
  const story = await Story.open(repository, { columns: 60 });

  for (const word of ['4711', '4712', 'other'])
    expect(story.text).toMatch(new RegExp(`fea\\S*…\\S*${word}\\S*…\\S*api`));
});
