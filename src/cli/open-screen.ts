import { constants } from 'node:os';
import { showScreen, type Outcome } from '../../components/show-screen.ts';
import type { TerminalStreams } from '../../components/terminal/terminal.ts';
import { RepoView } from '../load/repo-view.ts';
import type { ScreenState } from '../state/screen-state.ts';
import { Store } from '../state/store.ts';
import { toBytes } from '../text/bytes.ts';
import type { Context, Invocation } from './command.ts';
import { assertNoMisspeltCommand, viewFrom, type FilterOptions } from './filter-options.ts';
import { withProgress } from './progress.ts';

export function exitCodeOf(outcome: Outcome): number {
  if (outcome.reason === 'signal') return 128 + constants.signals[outcome.signal];

  return outcome.reason === 'interrupted' ? 130 : 0;
}

export async function openScreen(
  context: Context,
  invocation: Invocation<FilterOptions>,
  purpose: ScreenState['purpose'],
  streams: TerminalStreams,
) {
  const { base } = invocation.options;
  const session = await context.open();
  const repo = await withProgress(context, 'Reading refs', () =>
    RepoView.take(session, {
      base: base === undefined ? null : toBytes(base),
      isComplete: invocation.operands.length > 0,
    }),
  );
  assertNoMisspeltCommand(context, invocation.operands[0], repo);
  const view = await viewFrom(invocation, repo);
  let store!: Store;

  // Even a crash must not leave git, or a transport of git's, running.
  process.once('exit', () => session.close());

  const outcome = await showScreen({
    streams,
    env: context.env,
    usesMouse: repo.snapshot.settings.mouse,
    makeStore: (size, host) => (store = new Store(repo, { ...view, purpose, size }, host)),
  });

  return { outcome, repo, applied: store.applied };
}
