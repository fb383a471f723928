import { Text } from 'ink';
import TextInput from 'ink-text-input';
import { keyOf, textOf } from '../src/state/input/input.ts';
import { editFor, insertable, type FieldState } from '../src/state/input/text-field.ts';
import { printable } from '../src/text/printable.ts';
import { graphemesOf, headOf, tailOf, widthOf } from '../src/text/width.ts';
import { useScreen, useViewEvent } from './hooks.ts';

export interface TextFieldProps {
  readonly field: FieldState;
  readonly width: number;
  readonly placeholder?: string;
  readonly onChange: (field: FieldState) => void;
  readonly onSubmit?: () => void;
}

const isPrintable = (text: string) => printable(text) === text;

/** The end of `text` that fits in `width` and can be shown as it is. */
function plainTailOf(text: string, width: number): string {
  const graphemes = graphemesOf(tailOf(text, width));

  return graphemes
    .slice(graphemes.findLastIndex((grapheme) => !isPrintable(grapheme)) + 1)
    .join('');
}

/**
 * ink-text-input holds the text that is in sight before the cursor, and types, erases and submits.
 * This adds what it lacks: a shell's editing keys, whole graphemes, and scrolling sideways.
 */
export function TextField({ field, width, placeholder = '', onChange, onSubmit }: TextFieldProps) {
  const { theme, typeIntoInk } = useScreen();
  const value = plainTailOf(field.before, width - 2);
  const head = field.before.slice(0, field.before.length - value.length);
  const shownHead = tailOf(printable(head), width - 2 - widthOf(value));
  const shownAfter = headOf(printable(field.after), width - widthOf(shownHead + value));
  const [underCursor, ...rest] = graphemesOf(shownAfter);
  const showsPlaceholder = theme.hasColor && head === '' && underCursor === undefined;

  function insert(text: string): void {
    if (isPrintable(text)) typeIntoInk(text);
    else onChange({ ...field, before: field.before + text });
  }

  useViewEvent((event) => {
    const key = keyOf(event);
    const text = textOf(event);
    const edit = editFor(key);

    if (text !== undefined) insert(insertable(text, field));
    else if (key === 'enter') typeIntoInk('\r');
    else if (key === 'backspace' && graphemesOf(value).at(-1)?.length === 1) typeIntoInk('\x7f');
    else if (edit) onChange(edit(field));
  });

  return (
    <Text wrap="truncate">
      {shownHead}
      {/* Its cursor cannot be set from outside, so the key puts it back at the end of its text. */}
      <TextInput
        key={value}
        value={value}
        showCursor={underCursor === undefined}
        placeholder={showsPlaceholder ? headOf(` ${placeholder}`, width) : ''}
        onChange={(typed) => onChange({ ...field, before: head + typed })}
        onSubmit={onSubmit}
      />
      <Text inverse>{underCursor}</Text>
      {rest.join('')}
    </Text>
  );
}
