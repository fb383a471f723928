import { once } from 'node:events';
import { expect, test } from 'vitest';
import { Tasks } from '../../src/state/loading/tasks.ts';

test('a slot runs again for new inputs, and what was cancelled waits to be resumed', async () => {
  const log = [];
  const tasks = new Tasks(
    () => {},
    (error) => log.push(error),
  );
  const ensure = (input) =>
    tasks.ensure('slot', [input], async ({ signal }) => {
      log.push(`start ${input}`);
      await once(signal, 'abort');
      log.push(`stop ${input}`);
    });

  for (const input of [1, 1, 2]) ensure(input);
  tasks.cancelAll();
  await tasks.settled();
  ensure(2);
  expect(log).toEqual(['start 1', 'start 2', 'stop 1', 'stop 2']);

  tasks.resume();
  ensure(2);
  expect(log.at(-1)).toBe('start 2');
});
