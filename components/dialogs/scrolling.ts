import { useState } from 'react';
import { useScreen, useScreenState, useViewEvent } from '../hooks.ts';

/** A run of lines that the cursor can be on. */
export interface Stop {
  readonly top: number;
  readonly height: number;
}

interface Body {
  /** How many of its lines are in sight, and how many there are. */
  readonly height: number;
  readonly length: number;
  readonly isMenu: boolean;
  readonly stops: readonly Stop[];
}

/** The line to begin with, so that the chosen one is in the middle, or the top stays in sight. */
function wantedLine({ height, isMenu, stops }: Body, position: number): number {
  const stop = stops[position];
  if (!stop) return isMenu ? position - Math.floor(height / 2) : position;

  const spare = Math.max(0, height - stop.height);

  return stop.top - (position === 0 ? spare : Math.floor(spare / 2));
}

/** Has the movement keys scroll a panel's body, or move its cursor. Gives the first line in sight. */
export function useScrolling(body: Body): { first: number; position: number } {
  const { height, length, isMenu, stops } = body;
  const { store } = useScreen();
  const lastLine = Math.max(0, length - (isMenu ? 1 : height));
  const last = stops.length > 0 ? stops.length - 1 : lastLine;
  const position = useScreenState((state) => Math.min(state.position, last));

  // A stop that is taller than the panel is scrolled through, or its end could never be read.
  const [within, setWithin] = useState({ position, lines: 0 });
  const overflow = Math.max(0, (stops[position]?.height ?? 0) - height);
  const lines = within.position === position ? Math.min(within.lines, overflow) : 0;

  useViewEvent((event) => {
    if (event.type !== 'scroll') return;

    const next = lines + event.by;
    const staysWithin = next >= 0 && next <= overflow;

    if (staysWithin) setWithin({ position, lines: next });
    store.dispatch({ type: 'scroll', by: staysWithin ? 0 : event.by, last });
  });

  return {
    position,
    first: Math.max(0, Math.min(wantedLine(body, position) + lines, length - height)),
  };
}
