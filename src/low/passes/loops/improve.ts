/** Runs one improvement over a nest of loops, and leaves the blocks sorted. */
import { sortBlocks } from '../../graph/order.ts';
import { Replacements } from '../../graph/uses.ts';
import type { LowFunction } from '../../ir.ts';
import type { Loop } from './nest.ts';

/** Inner loops come first, and their replacements have not been applied when an outer one is seen. */
export function improveLoops(
  owner: LowFunction, loops: readonly Loop[], improve: (loop: Loop, replacements: Replacements) => void,
): void {
  const replacements = new Replacements(owner);
  for (const loop of loops) improve(loop, replacements);
  if (replacements.isEmpty) return;
  replacements.apply();
  sortBlocks(owner);
}
