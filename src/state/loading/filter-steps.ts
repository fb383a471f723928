import type { Ref } from '../../model/ref.ts';

interface Step {
  readonly result: readonly Ref[];
  /** How much had been loaded when it was made. */
  readonly version: number;
}

/** The version of a step that no further loading can change. */
export const FINAL = -1;
const MOST_PER_SOURCE = 12;

/** Remembers each step of filtering a list, so that typing redoes only the last term. */
export class FilterSteps {
  readonly #steps = new WeakMap<readonly Ref[], Map<string, Step>>();

  /** An unchanged result stays the same array, so that nothing downstream is made again. */
  take(
    source: readonly Ref[],
    key: string,
    compute: () => readonly Ref[],
    version = FINAL,
  ): readonly Ref[] {
    const steps = this.#steps.get(source) ?? new Map<string, Step>();
    const earlier = steps.get(key);
    const fresh = earlier?.version === version ? earlier.result : compute();
    const isSame =
      earlier?.result.length === fresh.length &&
      (fresh === earlier.result || fresh.every((ref, index) => ref === earlier.result[index]));
    const result = isSame ? earlier.result : fresh;

    steps.delete(key);
    steps.set(key, { result, version });
    if (steps.size > MOST_PER_SOURCE) steps.delete(steps.keys().next().value!);
    this.#steps.set(source, steps);

    return result;
  }
}
