/**
 * The merges that a training run has seen (Fraser and Wendt, "Automatic Generation of Fast Optimizing Code
 * Generators"). The runtime is compiled with a full search, and what succeeds there is kept. A user's
 * compilation then rejects most neighbours by one look-up, and tries only the recorded forms on the rest.
 */
import type { FormFacts, Forms } from './forms.ts';

const NUMBER_BITS = 10;

/** Up to three forms, first to last, packed by `extend`. */
export type Run = number;

export function extend(run: Run, { number }: FormFacts): Run {
  return (run << NUMBER_BITS) | number;
}

export interface Merge {
  readonly run: Run;
  /** The number of the form that has replaced it. */
  readonly result: number;
}

export function packMerges(merges: readonly Merge[]): Int32Array {
  const sorted = merges.toSorted((a, b) => a.run - b.run || a.result - b.result);
  return Int32Array.from(sorted.flatMap(({ run, result }) => [run, result]));
}

export function unpackMerges(words: Int32Array, forms: Forms): Map<Run, FormFacts[]> {
  const results = new Map<Run, FormFacts[]>();
  for (let at = 0; at < words.length; at += 2) {
    results.set(words[at], [...results.get(words[at]) ?? [], forms.of({ form: forms.all[words[at + 1] - 1] })]);
  }
  return results;
}
