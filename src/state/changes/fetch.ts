import { fetchAndPrune } from '../../apply/fetch.ts';
import { describeApplied } from '../../apply/report.ts';
import { isAbort } from '../../model/errors.ts';
import { display } from '../../text/printable.ts';
import { asSentence } from '../../text/words.ts';
import { tell, type Controls } from '../controls.ts';
import { keyFor } from '../input/keymap.ts';

export function fetchRemotes(controls: Controls): void {
  controls.work(
    { label: 'Fetching', canCancel: true, isBackground: true },
    async ({ progress }) => {
      const lines: string[] = [];
      const { fetched, failures } = await fetchAndPrune(
        await controls.refresh(),
        progress,
        (applied) => {
          controls.record(applied);
          lines.push(
            `${describeApplied(applied)}; press ${keyFor(controls.state, 'undo')} to undo.`,
          );
        },
      ).catch((error: unknown) => {
        // A prune is worth telling of, even if the fetch after it was cancelled.
        if (!isAbort(error) || lines.length === 0) throw error;

        return { fetched: [], failures: ['the fetch was cancelled'] };
      });

      if (fetched.length > 0) lines.unshift(`Fetched ${fetched.map(display).join(' and ')}.`);
      await controls.refresh();
      tell(
        controls,
        failures.length > 0 ? 'bad' : 'good',
        [lines.join(' '), ...failures.map(asSentence)].filter(Boolean).join('\n'),
      );
    },
  );
}
