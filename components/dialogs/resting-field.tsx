import { span } from '../../src/display/span.ts';
import { textIn, type FieldState } from '../../src/state/input/text-field.ts';
import { printable } from '../../src/text/printable.ts';
import { useColumns } from '../hooks.ts';
import { Row, Spans } from '../text.tsx';

/** The field of a dialog that does not have the focus. */
export function RestingField({ label, field }: { label: string; field: FieldState }) {
  const columns = useColumns();
  const text = printable(textIn(field));

  return (
    <Row indent={1}>
      <Spans spans={[span(label, 'muted'), span(text)]} width={columns - 1} />
    </Row>
  );
}
