import type { Binding } from '../controls.ts';
import type { ScreenState } from '../screen-state.ts';

/** A key of the list, with another meaning here. There is none if the user has given it away. */
export function borrowed(
  action: string,
  { keymap }: ScreenState,
  rest: Omit<Binding, 'keys'>,
): Binding[] {
  const keys = keymap.get(action) ?? [];

  return keys.length > 0 ? [{ keys, ...rest }] : [];
}
