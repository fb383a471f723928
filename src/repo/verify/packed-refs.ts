import { idLength, type Location } from '../../model/location.ts';
import { pacer } from '../../model/pace.ts';
import type { Problem } from '../../model/problem.ts';
import type { RefName } from '../../model/ref.ts';
import type { Bytes } from '../../text/bytes.ts';
import { display } from '../../text/printable.ts';
import { readBytes } from '../files/file-system.ts';
import { parseHeader } from '../files/packed-refs.ts';
import { strayRef } from './stray-refs.ts';

/** A file that is not a list of refs at all would otherwise give a problem for every line. */
const MOST_PROBLEMS = 20;
const LINES_PER_STEP = 500;

function problemAt(line: number, kind: string, cause: string): Problem {
  const message = `packed-refs, line ${line}: ${cause}`;

  return { severity: 'error', kind, ref: null, path: 'packed-refs', message };
}

function malformed(line: number, text: Bytes): Problem {
  const shown = `'${display(text.replace(/\n$/, '').slice(0, 120))}'`;
  const cause = text.endsWith('\n') ? `unexpected ${shown}` : `no newline after ${shown}`;

  return problemAt(line, 'packed-refs-malformed', cause);
}

/** Git sorts a file that does not claim to be sorted, but misses refs in one that wrongly does. */
function outOfOrder(line: number, name: RefName, claimsOrder: boolean): Problem {
  const problem = problemAt(line, 'packed-refs-unsorted', `${display(name)} is out of order`);

  return claimsOrder ? problem : { ...problem, severity: 'warning' };
}

/** Checks every line, where reading refs would skip most of them. */
export async function checkPackedRefs(
  location: Location,
  signal?: AbortSignal,
): Promise<Problem[]> {
  const pace = pacer(signal);
  const text = readBytes(`${location.commonDir}/packed-refs`) ?? '';
  const header = parseHeader(text);
  const id = `[0-9a-fA-F]{${idLength(location)}}`;
  const record = new RegExp(`${id} ([^\\n]+)\\n(\\^${id}\\n)?|[^\\n]*\\n|[^\\n]+`, 'g');
  const problems: Problem[] = [];
  let line = header.length > 0 ? 2 : 1;
  let previous = '';
  let isInOrder = true;

  for (const [whole, name, peeled] of text.slice(header.length).matchAll(record)) {
    if (name === undefined) {
      problems.push(malformed(line, whole));
    } else if (name === previous) {
      problems.push(problemAt(line, 'packed-refs-unsorted', `${display(name)} is listed twice`));
    } else if (name < previous && isInOrder) {
      problems.push(outOfOrder(line, name, header.isSorted));
      isInOrder = false;
    }

    if (name?.startsWith('refs/') === false) problems.push(strayRef(name, 'packed-refs'));
    if (problems.length >= MOST_PROBLEMS) break;
    if (line % LINES_PER_STEP < 2) await pace();

    previous = name ?? previous;
    line += peeled ? 2 : 1;
  }

  return problems;
}
