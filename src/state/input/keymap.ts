import type { Settings } from '../../model/snapshot.ts';
import { printable } from '../../text/printable.ts';
import { didYouMean } from '../../text/words.ts';
import type { ScreenState } from '../screen-state.ts';
import { isKeyName } from './input.ts';

const RESERVED = ['ctrl-c', 'ctrl-z'];

const KEY_LABELS: Record<string, string> = {
  up: '↑',
  down: '↓',
  left: '←',
  right: '→',
  escape: 'esc',
  pageup: 'pgup',
  pagedown: 'pgdn',
};

export function labelOfKey(key: string): string {
  return Object.hasOwn(KEY_LABELS, key) ? KEY_LABELS[key]! : key;
}

/** The first key of an action, for a message. */
export function keyFor({ keymap }: ScreenState, action: string): string {
  return labelOfKey(keymap.get(action)?.[0] ?? '(no key)');
}

/** A key that the user gives to one action is taken from whichever had it. */
export function makeKeymap(
  actions: readonly { id: string; keys: readonly string[] }[],
  settings: Settings,
) {
  const keymap = new Map(actions.map(({ id, keys }) => [id, keys]));
  const problems: string[] = [];

  for (const [id, values] of settings.keys) {
    const keys = values
      .flatMap((value) => value.split(/\s+/).filter(Boolean))
      .map((key) => (key.length > 1 ? key.toLowerCase() : key));
    const wrong = keys.find((key) => !isKeyName(key) || RESERVED.includes(key));

    if (!keymap.has(id)) {
      problems.push(
        `ignoring refs-tui.key.${id}: no such action; ${didYouMean(id, keymap.keys()) ?? 'see the keys page'}`,
      );
    } else if (wrong !== undefined) {
      problems.push(
        `ignoring refs-tui.key.${id}: '${printable(wrong)}' is not a key that can be bound; use a character, ctrl-a, or a name such as enter`,
      );
    } else if (keys.length > 0) {
      for (const [other, theirs] of keymap)
        keymap.set(
          other,
          theirs.filter((key) => !keys.includes(key)),
        );
      keymap.set(id, keys);
    }
  }

  return { keymap, problems };
}
