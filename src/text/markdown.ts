import { printable } from './printable.ts';

/**
 * Someone else's text as Markdown. Only a code span will do: GitHub and GitLab find mentions, issue
 * numbers and addresses after they have resolved backslashes and entities.
 */
export function codeSpan(text: string): string {
  const line = printable(text).trim();
  const longestRun = (line.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longestRun + 1);
  const padding = longestRun > 0 ? ' ' : '';

  return line === '' ? '' : fence + padding + line + padding + fence;
}

/** A pipe ends a cell even inside a code span, unless an odd number of backslashes comes before it. */
function tableRow(cells: readonly string[]): string {
  const escaped = cells.map((cell) => cell.replace(/(\\*)\|/g, '$1$1\\|'));

  return `| ${escaped.join(' | ')} |`;
}

/** The cells are Markdown already. */
export function markdownTable(
  titles: readonly string[],
  rows: readonly (readonly string[])[],
): string[] {
  return [titles, titles.map(() => '---'), ...rows].map(tableRow);
}
