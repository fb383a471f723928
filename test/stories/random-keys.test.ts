import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inkRenderer } from '../../components/ink-renderer.tsx';
import { themeFor } from '../../components/theme.ts';
import { ACTIONS } from '../../src/state/actions.ts';
import { frameOf } from '../../src/state/view/frame.ts';
import { widthOf } from '../../src/text/width.ts';
import { TestRepository } from '../support/repository.ts';
import { KEYS, Story } from '../support/story.ts';

const STEPS = 250 * Number(process.env.REFS_TUI_TEST_SCALE ?? 1);

const letters = ACTIONS.flatMap(({ keys }) => keys.filter((key) => key.length === 1));
const others = [
  'y',
  'f',
  'n',
  ' ',
  '*',
  ':',
  '!',
  '[',
  '語',
  '😀',
  '\x7f',
  '\x17',
  '\x1b[6~',
  'is:landed ',
  '\x1b[200~dy\r\x1b[201~',
  '\x1b[<0;2;5M',
  '\x1b[<65;9;9M',
];
const keys = fc.oneof(
  fc.constantFrom(...letters, ...others, ...Object.values(KEYS)),
  fc.constantFrom(KEYS.escape, KEYS.enter, 'd', 'y', 'u'),
);
const sizes = fc.record({
  columns: fc.integer({ min: 1, max: 200 }),
  rows: fc.integer({ min: 1, max: 50 }),
});
const steps = fc.record({
  burst: fc.array(keys, { minLength: 1, maxLength: 4 }),
  size: fc.option(sizes, { freq: 2 }),
  waits: fc.nat(5),
});

test('random keys and resizes never crash the screen, and change no ref without a confirmed plan', async () => {
  const repository = TestRepository.create();
  for (const name of ['a', 'inactive-1', 'inactive-2', '機能', 'x/y'])
    repository.git('branch', name);
  repository.branchWithWork('work', 2);
  repository.git('tag', '-m', 'Notes', 'v1');

  const story = await Story.open(repository);
  const { screen } = story;
  const render = inkRenderer(themeFor({}));
  const refs = () => repository.git('for-each-ref');
  let confirmations = 0;

  for (const { burst, size, waits } of fc.sample(steps, { seed: 7, numRuns: STEPS })) {
    const before = refs();
    const mayConfirm = screen.state.dialog?.plan !== undefined && burst.some((key) => key === 'y');

    if (size) screen.dispatch({ type: 'set', values: { size } });
    for (const key of burst) story.send(key);

    // Mostly only until the keys are taken, so that the next ones meet a screen that is still loading.
    await Promise.resolve();
    await (waits === 0
      ? story.settle()
      : story.until(() => screen.state.busy === null, { settles: false }));

    const { columns, rows } = screen.state.size;
    const lines = render(frameOf(screen.state)).map((line) => line.replace(/\x1b\[[\d;]*m/g, ''));
    screen.markDrawn(screen.state);

    expect(lines.length).toBeLessThanOrEqual(rows);
    if (columns >= 30) expect(lines.filter((line) => widthOf(line) > columns)).toEqual([]);
    expect(screen.state.notice?.text ?? '').not.toMatch(
      /undefined|Cannot read|is not a function|Invalid/,
    );

    if (refs() !== before) {
      expect(mayConfirm).toBe(true);
      confirmations++;
    }
  }

  expect(confirmations).toBeGreaterThan(0);
});
