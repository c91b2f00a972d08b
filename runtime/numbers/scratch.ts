/** Memory outside the collected heap, where limbs stay put while an operation works on them. */
import { requireRoomFor, runOutOfMemory } from '../heap/exhaustion.ts';
import { free, realloc } from '../io/libc.ts';
import type { Address, i64 } from '../machine.ts';

let shared: Address = 0;
let sharedLimbs: i64 = 0;

/** Room for limbs, which the caller gives back with `returnLimbs`. */
export function borrowLimbs(count: i64): Address {
  requireRoomFor(count, 8);
  const limbs = realloc(0, count * 8);
  if (limbs === 0) runOutOfMemory(false);
  return limbs;
}

/** @inline */
export function returnLimbs(limbs: Address): void {
  free(limbs);
}

/** Room for limbs, which lasts until the next call. @inline */
export function workspace(count: i64): Address {
  if (count > sharedLimbs) growWorkspace(count);
  return shared;
}

/** @cold */
function growWorkspace(count: i64): void {
  const limbs = count + (count >> 1) + 16;
  const grown = borrowLimbs(limbs);
  returnLimbs(shared);
  shared = grown;
  sharedLimbs = limbs;
}
