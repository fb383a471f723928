import xterm from '@xterm/headless';
import { expect, test } from 'vitest';
import { firstPaint } from '../../components/terminal/first-paint.ts';
import { themeFor } from '../../components/theme.ts';
import { withOrigin } from '../support/repository.ts';
import { Story } from '../support/story.ts';
import { styledScreen } from '../support/terminal.ts';

async function shown(lines, { columns, rows }) {
  const emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  await new Promise((resolve) => emulator.write(lines.join('\r\n'), resolve));

  return styledScreen(emulator);
}

test.each([
  ['the usual list', {}],
  ['256 colours and a search', { query: 'log', theme: { TERM: 'xterm-256color' } }],
  ['filters, and no colour', { exclude: ['old/*', 'older/*'], theme: { NO_COLOR: '1' } }],
  ['an empty list', { query: 'zzz*' }],
  ['a format', { format: '%(refname) %(subject)' }],
  ['a notice', { config: ['refs-tui.key.quit', 'hyper-q'] }],
])(
  'with %s, the first paint equals the first frame of Ink',
  async (_, { config, theme = {}, ...options }) => {
    const { repository } = withOrigin();
    for (const name of ['機能/ログイン', `feature/${'long-'.repeat(20)}login`])
      repository.git('branch', name);
    if (config) repository.git('config', ...config);
    const story = await Story.open(repository, { ...options, theme, starts: false });

    for (const size of [
      { columns: 40, rows: 10 },
      { columns: 80, rows: 24 },
      { columns: 160, rows: 50 },
    ]) {
      story.store.dispatch({ type: 'set', values: { size } });
      const { lines, listHeight } = firstPaint(story.store.state, themeFor(theme));
      const { frame } = story;

      expect(await shown(lines, size)).toBe(await shown(frame, size));
      expect(listHeight).toBe(story.store.state.listHeight);
    }
  },
);
