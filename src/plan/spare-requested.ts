import type { LeftAlone } from './left-alone.ts';
import { blockedRow, type Plan } from './plan.ts';

/**
 * Closing a pull request is the one harm that undo cannot mend, so it takes a branch that the user
 * has chosen just now. A clean-up sets such a branch aside, and a saved plan blocks it.
 */
export function sparingOpenRequests(plan: Plan): Plan {
  const { intent, rows, aside = [] } = plan;
  const wayOn = 'finish the request, or delete the branch by name';

  if (intent.pins) {
    const judged = rows.map((row) =>
      row.closesRequest ? blockedRow(row, `${row.reason}; ${wayOn}`) : row,
    );

    return { ...plan, rows: judged };
  }
  if (intent.kind !== 'clean') return plan;

  const held = rows
    .filter(({ closesRequest }) => closesRequest)
    .map(({ name, reason }): LeftAlone => ({
      name,
      cause: 'held',
      reason: `landed, but ${reason}`,
      hasLanded: true,
    }));

  return { ...plan, rows: rows.filter((row) => !row.closesRequest), aside: [...aside, ...held] };
}
