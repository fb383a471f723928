import { measureElement, type DOMElement } from 'ink';
import {
  createContext,
  useContext,
  useLayoutEffect,
  useRef,
  useState,
  useSyncExternalStore,
} from 'react';
import type { ViewEvent } from '../src/state/input/input.ts';
import type { ScreenState } from '../src/state/screen-state.ts';
import type { Store } from '../src/state/store.ts';
import type { Theme } from './theme.ts';

export interface Screen {
  readonly store: Store;
  readonly theme: Theme;
  /** The components that listen for what the store sends to the view. */
  readonly listeners: Set<(event: ViewEvent) => void>;
  /** Gives keys to Ink's own `useInput`, at once. */
  readonly typeIntoInk: (keys: string) => void;
}

export const ScreenContext = createContext<Screen | null>(null);

export function useScreen(): Screen {
  return useContext(ScreenContext)!;
}

export function useTheme(): Theme {
  return useScreen().theme;
}

/** Subscribes to a part of the store's state. */
export function useScreenState<Part>(select: (state: ScreenState) => Part): Part {
  const { store } = useScreen();

  return useSyncExternalStore(store.subscribe, () => select(store.state));
}

export function useColumns(): number {
  return useScreenState(({ size }) => size.columns);
}

/** Like Ink's `useInput`, for input that has been through the store's queue. */
export function useViewEvent(listener: (event: ViewEvent) => void): void {
  const { listeners } = useScreen();

  useLayoutEffect(() => {
    listeners.add(listener);

    return () => void listeners.delete(listener);
  });
}

/** Has the keys that scroll move the state's `position`, as far as `last`. Null leaves them alone. */
export function useScrollKeys(last: number | null): void {
  const { store } = useScreen();

  useViewEvent((event) => {
    if (event.type === 'scroll' && last !== null) store.dispatch({ ...event, last });
  });
}

/** Where a box begins on the screen, counted from zero. */
function cornerOf(element: DOMElement | undefined): { column: number; row: number } {
  if (!element?.yogaNode) return { column: 0, row: 0 };

  const parent = cornerOf(element.parentNode);

  return {
    column: parent.column + element.yogaNode.getComputedLeft(),
    row: parent.row + element.yogaNode.getComputedTop(),
  };
}

/** Gives a ref for a `<Box>`. Clicks inside the box are reported from its top left corner. */
export function useClick(onClick: (column: number, row: number) => void) {
  const ref = useRef<DOMElement>(null);

  useViewEvent((event) => {
    if (event.type !== 'click' || !ref.current) return;

    const { width, height } = measureElement(ref.current);
    const corner = cornerOf(ref.current);
    const [column, row] = [event.column - corner.column, event.row - corner.row];
    if (column >= 0 && column < width && row >= 0 && row < height) onClick(column, row);
  });

  return ref;
}

/** Gives a ref for a `<Box>`, and a measure of it. A change is rendered before the frame is shown. */
export function useMeasure(measure: (box: DOMElement) => number) {
  const ref = useRef<DOMElement>(null);
  const [value, setValue] = useState(0);

  // Any render may move the box, so there is no list of dependencies. It ends when the box is still.
  // oxlint-disable-next-line react-hooks/exhaustive-deps
  useLayoutEffect(() => {
    const measured = ref.current ? measure(ref.current) : value;
    if (measured !== value) setValue(measured);
  });

  return [ref, value] as const;
}
