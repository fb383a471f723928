import { describeSort, SORT_CHOICES } from '../../src/display/sort-words.ts';
import { span } from '../../src/display/span.ts';
import { Menu, Panel } from './panel.tsx';

export function Sort({ sort }: { sort: readonly string[] }) {
  return (
    <Panel title={`Sort: ${describeSort(sort)}`} isMenu>
      <Menu
        items={SORT_CHOICES}
        lineOf={({ key, forward }) => [
          span(key.replace('-', '').padEnd(12)),
          span(forward, 'muted'),
        ]}
      />
    </Panel>
  );
}
