// `--save`: writes a plan for people to review, and changes nothing.
import { loadOwners, nameOfOwner } from '../../load/owners.ts';
import type { RepoView } from '../../load/repo-view.ts';
import { addressOf } from '../../load/saved-plan.ts';
import { RefsError } from '../../model/errors.ts';
import { displayName, shortName } from '../../model/ref.ts';
import { lookUp } from '../../model/snapshot.ts';
import { formatDay } from '../../model/time.ts';
import { withoutCredentials } from '../../model/upstream.ts';
import { includedRows, type PlanRow } from '../../plan/plan.ts';
import { remoteRefFinder } from '../../plan/remote-ref.ts';
import {
  commentLine,
  headingLine,
  isSavedAction,
  rowLine,
  serverLine,
  type SavedRow,
} from '../../plan/saved/format.ts';
import { countRows } from '../../plan/wording.ts';
import { toBytes } from '../../text/bytes.ts';
import { shellWord } from '../../text/printable.ts';
import type { Context } from '../command.ts';
import { printLines, printProblem } from '../output.ts';
import { writePlanFile } from './plan-file.ts';
import type { Ending } from './plan-output.ts';

interface SaveOptions {
  readonly save: string;
  readonly base?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

/** A file grants nothing, so whoever applies it must give these flags again. */
function applyCommand(file: string, { plan }: Ending, rows: readonly PlanRow[], base?: string) {
  const { unprotect } = plan.intent;

  return [
    `refs-tui apply ${shellWord(toBytes(file.startsWith('-') ? `./${file}` : file))}`,
    base !== undefined && `--base ${shellWord(toBytes(base))}`,
    rows.some(({ group }) => group === 'at-risk') && '--force',
    rows.some(({ worktrees }) => worktrees?.length) && '--worktrees',
    unprotect && `--unprotect ${shellWord(shortName(unprotect))}`,
  ]
    .filter(Boolean)
    .join(' ');
}

async function bodyOf(repo: RepoView, { plan: { intent } }: Ending, rows: readonly PlanRow[]) {
  const action = intent.kind;
  if (!isSavedAction(action)) throw new Error(`a plan to ${action} cannot be saved`);

  const refs = rows.map(({ name }) => lookUp(repo.snapshot, name)!);
  const owners = await loadOwners(repo, refs);
  const findRemoteRef = remoteRefFinder(repo);
  const saved = refs.map((ref): SavedRow => {
    const theirs = 'push' in intent && intent.push && findRemoteRef(ref);

    return {
      action,
      name: ref.name,
      oid: ref.oid!,
      server:
        typeof theirs === 'object'
          ? { remote: withoutCredentials(theirs.remote), oid: theirs.oid }
          : undefined,
    };
  });
  const remotes = new Set(saved.flatMap(({ server }) => server?.remote ?? []));

  const remarkOn = ({ name, group, reason }: PlanRow) =>
    `${nameOfOwner(owners.get(name)!)}: ${group === 'at-risk' ? 'AT RISK, ' : ''}${reason}`;

  return [
    Array.from(remotes, (remote) => serverLine(remote, addressOf(repo, remote))),
    saved.map((row, index) => rowLine(row, remarkOn(rows[index]!))),
  ];
}

function omissionLines({ plan }: Ending, saved: readonly PlanRow[]): string[] {
  const going = new Set(saved);
  const others = [...plan.rows.filter((row) => !going.has(row)), ...(plan.aside ?? [])];
  const lines = others.map(({ name, reason }) => `  ${displayName(name)}: ${reason}`);

  return lines.length > 0 ? ['Not in this plan:', ...lines].map(commentLine) : [];
}

/** Writes the rows that would be applied, and tells whether it wrote the file. */
export async function savePlan(
  context: Context,
  repo: RepoView,
  ending: Ending,
  { save: file, base, dryRun, json }: SaveOptions,
): Promise<boolean> {
  if (file === '' || file === '-')
    throw new RefsError('usage', '--save needs the name of a file', 'give one such as landed.plan');

  const rows = includedRows(ending.plan, ending.includeAtRisk);
  const broken = rows.find(({ oid }) => oid === null);
  if (broken) {
    throw new RefsError(
      'repository',
      `${displayName(broken.name)} is broken, and has no id to pin`,
      'leave it out, or delete it without --save',
    );
  }

  // A scheduled job gets an empty plan, so that its next step does not apply last week's.
  if (dryRun || (rows.length === 0 && !ending.ignoresUnmatched)) {
    printProblem(context.stderr, 'nothing was saved');

    return false;
  }

  const command = applyCommand(file, ending, rows, base);
  const preface = [
    `Saved on ${formatDay(repo.now)}, when nothing had been changed yet.`,
    'To spare a ref, take its line out. One that moves is spared too.',
    `To carry out the rest: ${command}`,
  ];
  const paragraphs = [
    [headingLine(), ...preface.map(commentLine)],
    ...(await bodyOf(repo, ending, rows)),
    omissionLines(ending, rows),
  ].filter((lines) => lines.length > 0);

  writePlanFile(context.cwd, file, paragraphs.flatMap((lines) => ['', ...lines]).slice(1));
  if (!json)
    printLines(context.stdout, [
      `Saved a plan for ${countRows(rows)}, and changed nothing. To carry it out: ${command}`,
    ]);

  return true;
}
