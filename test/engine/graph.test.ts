import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AheadBehindCounter, divergence } from '../../src/engine/graph/ahead-behind.ts';
import { GraphBuilder } from '../../src/engine/graph/graph-builder.ts';
import { ancestorsOf, commitsOutside, descendantsOf } from '../../src/engine/graph/reachability.ts';

/** For each commit, its parents among the earlier ones. */
const histories = fc
  .array(fc.array(fc.nat(12), { maxLength: 3 }), { minLength: 1, maxLength: 120, size: 'max' })
  .map((steps) =>
    steps.map((backs, commit) =>
      [...new Set(backs.map((back) => commit - 1 - back))].filter((parent) => parent >= 0),
    ),
  );

test('every graph question agrees with plain sets, also when history arrives in two parts', () => {
  fc.assert(
    fc.property(histories, fc.nat(), fc.nat(), (history, baseSeed, cutSeed) => {
      const builder = new GraphBuilder();
      const cut = cutSeed % history.length;
      const add = (from, to) => {
        for (let commit = from; commit < to; commit++) {
          builder.add(
            `c${commit}`,
            commit,
            history[commit].map((parent) => `c${parent}`),
          );
        }
      };

      add(0, cut);
      builder.build();
      add(cut >> 1, history.length);

      const graph = builder.build();
      const at = (commit) => graph.indexOf(`c${commit}`);
      const ancestors = [];
      for (const [commit, parents] of history.entries()) {
        ancestors.push(new Set([commit, ...parents.flatMap((parent) => [...ancestors[parent]])]));
      }

      const base = baseSeed % history.length;
      const merged = ancestorsOf(graph, [at(base)]);
      const containing = descendantsOf(graph, [at(base)]);
      const counter = new AheadBehindCounter(graph, at(base));
      const only = (left, right) =>
        [...ancestors[left]].filter((commit) => !ancestors[right].has(commit)).length;
      counter.prepare(history.map((_, commit) => at(commit)));

      for (const commit of history.keys()) {
        const counts = { ahead: only(commit, base), behind: only(base, commit) };

        expect(merged[at(commit)] === 1).toBe(ancestors[base].has(commit));
        expect(containing[at(commit)] === 1).toBe(ancestors[commit].has(base));
        expect(counter.of(at(commit))).toEqual(counts);
        expect(divergence(graph, at(commit), at(base))).toEqual(counts);
        expect(commitsOutside(graph, at(commit), merged)).toHaveLength(counts.ahead);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});
