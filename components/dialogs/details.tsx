import { Box, Text } from 'ink';
import { printableSubject } from '../../src/display/cells.ts';
import { factsOf } from '../../src/display/facts.ts';
import { cutMiddle, span } from '../../src/display/span.ts';
import type { ReadonlyRepoView } from '../../src/engine/readonly-repo-view.ts';
import type { FileStat } from '../../src/model/file-change.ts';
import { shortId, type ObjectId, type RefName } from '../../src/model/ref.ts';
import { lookUp } from '../../src/model/snapshot.ts';
import { detailsOf, type ScreenState } from '../../src/state/screen-state.ts';
import { display } from '../../src/text/printable.ts';
import { formatCount, plural } from '../../src/text/words.ts';
import { useColumns, useTheme } from '../hooks.ts';
import { Labelled, Paragraph, Row, Spans } from '../text.tsx';
import { Panel, Windowed } from './panel.tsx';

const COUNTS_WIDTH = 14;

function CommitRow({ oid, repo }: { oid: ObjectId; repo: ReadonlyRepoView }) {
  const columns = useColumns();
  const commit = repo.objects.get(oid);
  const subject = commit ? printableSubject(commit) : '';

  return (
    <Row indent={3}>
      <Spans spans={[span(`${shortId(oid)} `, 'muted'), span(subject)]} width={columns - 3} />
    </Row>
  );
}

function UniqueCommits({
  shown,
  count,
  repo,
}: {
  shown: readonly ObjectId[];
  count: number;
  repo: ReadonlyRepoView;
}) {
  const theme = useTheme();
  if (shown.length === 0) return null;

  return (
    <>
      <Row />
      <Row indent={1}>
        <Text {...theme.warn} {...theme.strong} wrap="truncate">
          {plural(count, 'commit exists', 'commits exist')} nowhere else
        </Text>
      </Row>
      <Windowed items={shown}>{(oid) => <CommitRow oid={oid} repo={repo} />}</Windowed>
      {count > shown.length && (
        <Row indent={3}>
          <Text {...theme.muted}>and {formatCount(count - shown.length)} more</Text>
        </Row>
      )}
    </>
  );
}

function FileRow({ path, renamedFrom, added, removed, binary }: FileStat) {
  const theme = useTheme();
  const columns = useColumns();
  const name = renamedFrom === null ? display(path) : `${display(renamedFrom)} → ${display(path)}`;

  return (
    <Row>
      <Box minWidth={COUNTS_WIDTH} flexShrink={0} justifyContent="flex-end">
        {binary ? (
          <Text {...theme.muted}>binary</Text>
        ) : (
          <>
            <Text {...theme.good}>+{added}</Text>
            <Text {...theme.bad}>{`-${removed}`.padStart(6)}</Text>
          </>
        )}
      </Box>
      <Spans spans={cutMiddle([span(`  ${name}`)], columns - COUNTS_WIDTH - 1)} />
    </Row>
  );
}

function Diffstat({ files, base }: { files: readonly FileStat[]; base: string }) {
  if (files.length === 0) return null;

  const sum = (key: 'added' | 'removed') =>
    formatCount(files.reduce((total, file) => total + file[key], 0));

  return (
    <>
      <Row />
      <Paragraph tone="strong">{`Against ${base}: ${plural(files.length, 'file')}, +${sum('added')} -${sum('removed')}`}</Paragraph>
      <Windowed items={files}>{(file) => <FileRow {...file} />}</Windowed>
    </>
  );
}

export function Details({ name, state }: { name: RefName; state: ScreenState }) {
  const theme = useTheme();
  const { repo, size } = state;
  const ref = lookUp(repo.snapshot, name);

  if (!ref) {
    return (
      <Panel title={display(name)}>
        <Paragraph tone="muted">It no longer exists.</Paragraph>
      </Panel>
    );
  }

  const details = detailsOf(state, ref);

  return (
    <Panel title={display(name)}>
      {factsOf(ref, details, repo).map(({ label, text }) => (
        <Labelled key={label} label={<Text {...theme.muted}>{label}</Text>} width={size.columns}>
          {text}
        </Labelled>
      ))}
      <UniqueCommits
        shown={details?.uniqueCommits ?? []}
        count={repo.uniqueCommitsOf(ref) ?? 0}
        repo={repo}
      />
      <Diffstat files={details?.story?.diffstat ?? []} base={repo.snapshot.base.label} />
    </Panel>
  );
}
