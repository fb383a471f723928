import { basename } from 'node:path';
import type { Format } from '../engine/format/index.ts';
import { compileQuery, EVERYTHING, type Query } from '../engine/query/query.ts';
import type { RepoView } from '../load/repo-view.ts';
import { printable } from '../text/printable.ts';
import { tabsOf, type List, type ScreenState, type Size } from './screen-state.ts';
import { SOURCES } from './sources/index.ts';

export interface ScreenOptions {
  readonly purpose: ScreenState['purpose'];
  readonly size: Size;
  readonly query: Query;
  /** The row layout that `--format` gave. */
  readonly format: Format | null;
  /** How long loading waits for another key, if not the usual time. */
  readonly restMilliseconds?: number;
}

const NO_LIST: List = {
  query: compileQuery(EVERYTHING),
  rows: [],
  realCount: 0,
  pool: [],
  candidates: [],
  problems: [],
  isPending: true,
  isOrdered: false,
};

export function initialState(
  repo: RepoView,
  { purpose, size, query, format }: ScreenOptions,
): ScreenState {
  const { workTree, commonDir } = repo.session.repository.location;
  const sources = purpose === 'pick' ? [] : SOURCES;

  return {
    purpose,
    size,
    query,
    title: printable(basename(workTree ?? commonDir.replace(/[/\\]\.git$/, ''))),
    repo,
    keymap: new Map(),
    sources,
    tab: tabsOf({ repo, sources }).findIndex(({ scope }) => scope === query.scope),
    pastQueries: [],
    list: NO_LIST,
    folds: null,
    elsewhere: null,
    cursor: 0,
    top: 0,
    listHeight: size.rows,
    marks: new Set(),
    marksByState: new Set(),
    hiddenMarks: 0,
    marksByFolder: new Map(),
    range: null,
    dialog: null,
    position: 0,
    notice: null,
    busy: null,
    activity: null,
    showsPreview: repo.snapshot.settings.preview,
    details: null,
    patch: null,
    problems: [],
    formatted: format && new Map(),
  };
}
