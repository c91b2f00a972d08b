/** Everything outside the heap that points into it. A second stack would be one more call of `visitStack`. */
import { symbolAddress } from '../machine.ts';
import type { Address } from '../machine.ts';
import { visitStack } from './frames.ts';
import { visitPairs, visitRefs } from './objects.ts';
import type { Visitor } from './objects.ts';

/** With `changedOnly`, frames that have not run since the last collection may be left out. */
export function visitRoots(frame: Address, changedOnly: boolean, visit: Visitor): void {
  visitPairs(symbolAddress('thaw.pairs.start'), symbolAddress('thaw.pairs.end'), visit);
  visitRefs(symbolAddress('thaw.refs.start'), symbolAddress('thaw.refs.end'), visit);
  visitStack(frame, changedOnly, visit);
}
