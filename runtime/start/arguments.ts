/** The command line. The environment is in `io/system.ts`. */
import { load64 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { stringFromC } from '../values/strings.ts';

/** The program's own name counts, and is argument 0. */
export let argumentCount = 0;
export let argumentVector: Address = 0;

export function keepArguments(count: i64, vector: Address): void {
  argumentCount = count;
  argumentVector = vector;
}

export function argumentAt(index: i64): string {
  return stringFromC(load64(argumentVector + index * 8));
}
