import type { Bytes } from '../../text/bytes.ts';
import type { AheadBehind } from '../graph/ahead-behind.ts';
import { unknownArgument } from './arguments.ts';
import { needs, type RemoteBranch, type Direction, type Selector } from './facts.ts';
import { badArgument, type FieldTable, type Reader, type Spelling } from './field.ts';
import { NAME_ARGUMENTS, nameReader } from './name-fields.ts';

const OPTIONS = ['track', 'trackshort', 'nobracket', 'remotename', 'remoteref'];

function trackWords(counts: AheadBehind | undefined): Bytes {
  if (!counts) return 'gone';

  const { ahead, behind } = counts;

  return [ahead && `ahead ${ahead}`, behind && `behind ${behind}`].filter(Boolean).join(', ');
}

function trackInBrackets(counts: AheadBehind | undefined): Bytes {
  return trackWords(counts).replace(/.+/, '[$&]');
}

function trackSigns(counts: AheadBehind | undefined): Bytes {
  if (!counts) return '';

  return (counts.behind > 0 ? '<' : '') + (counts.ahead > 0 ? '>' : '') || '=';
}

function trackReader(
  remoteBranchOf: Selector<RemoteBranch | undefined>,
  show: (counts: AheadBehind | undefined) => Bytes,
): Reader {
  return {
    needs: needs('config', 'remote branches', 'divergence'),
    value(ref, facts) {
      const tracking = remoteBranchOf(ref, facts)?.tracking;

      return tracking ? show(facts.divergence(ref, tracking)) : '';
    },
  };
}

/** Of the options that exclude each other, the last one counts. */
function remoteField(spelling: Spelling, direction: Direction): Reader {
  const options = spelling.argument?.split(',') ?? [];
  const areKnown = options.every((option) => OPTIONS.includes(option));
  const needed = needs('config', 'remote branches');
  const remoteBranchOf: Selector<RemoteBranch | undefined> = (ref, facts) =>
    facts.remoteBranches[direction].get(ref.name);

  switch (areKnown && options.findLast((option) => option !== 'nobracket')) {
    case 'track':
      return trackReader(
        remoteBranchOf,
        options.includes('nobracket') ? trackWords : trackInBrackets,
      );
    case 'trackshort':
      return trackReader(remoteBranchOf, trackSigns);
    case 'remotename':
      return { needs: needed, value: (ref, facts) => remoteBranchOf(ref, facts)?.remote ?? '' };
    case 'remoteref':
      return { needs: needed, value: (ref, facts) => remoteBranchOf(ref, facts)?.name ?? '' };
  }

  const reader = nameReader(
    areKnown ? undefined : spelling.argument,
    (ref, facts) => remoteBranchOf(ref, facts)?.tracking ?? undefined,
    needed,
  );
  if (!reader) throw unknownArgument(spelling, [...NAME_ARGUMENTS, ...OPTIONS]);

  return reader;
}

export const REMOTE_FIELDS: FieldTable = {
  upstream: (spelling) => remoteField(spelling, 'upstream'),

  push(spelling) {
    const reader = remoteField(spelling, 'push');
    if (!spelling.isPeeled) return reader;

    return {
      ...reader,
      flaw: { error: badArgument(spelling, "leave out the '*'"), strikes: () => true },
    };
  },
};
