import type { Applied } from '../../apply/apply-plan.ts';
import { fetchAndPrune, type FetchReport } from '../../apply/fetch.ts';
import { describeApplied } from '../../apply/report.ts';
import { isAbort } from '../../model/errors.ts';
import { display } from '../../text/printable.ts';
import { asSentence } from '../../text/words.ts';
import { tell, type Controls, type Work } from '../controls.ts';
import { keyFor } from '../input/keymap.ts';
import { change } from './change.ts';

const FETCHING = { label: 'Fetching', canCancel: true, isBackground: true };

const CANCELLED: FetchReport = {
  fetched: [],
  failures: ['the fetch was cancelled'],
  notes: [],
  updated: [],
  pending: null,
  offer: null,
};

async function fetchAndTell(controls: Controls, work: Work): Promise<FetchReport> {
  const news: string[] = [];

  function onApplied(applied: Applied): void {
    controls.record(applied);
    news.push(`${describeApplied(applied)}; press ${keyFor(controls.state, 'undo')} to undo.`);
  }

  const repo = await controls.refresh();
  const report = await fetchAndPrune(repo, work.progress, onApplied).catch((error: unknown) => {
    // A prune is worth telling of, even if the fetch after it was cancelled.
    if (!isAbort(error) || news.length === 0) throw error;

    return CANCELLED;
  });
  const { fetched, notes, failures } = report;

  if (fetched.length > 0) news.unshift(`Fetched ${fetched.map(display).join(' and ')}.`);
  await controls.refresh();

  const lines = [news.join(' '), ...[...notes, ...failures].map(asSentence)].filter(Boolean);
  tell(controls, failures.length > 0 ? 'bad' : 'good', lines.join('\n'));

  return report;
}

/** What a fetch would do to the user's own refs is not done unasked: it follows as a plan. */
export function fetchRemotes(controls: Controls): void {
  controls.work(FETCHING, async (work) => {
    const { pending, offer } = await fetchAndTell(controls, work);

    for (const intent of [pending, offer]) {
      if (!intent) continue;

      work.resume({ ...FETCHING, label: 'Checking' });
      await change(controls, work, await controls.refresh(), intent);
    }
  });
}
