/** The numbers that compiled code and the runtime pass each other. This file means the same on Node. */
import type { i64 } from '../machine.ts';

/** The guard word of a built-in function whose calls have no guard, so that it cannot be redefined. */
export const SEALED = -2;

/** The most arguments that a general call passes without an array. */
export const LOOSE_ARGUMENTS = 3;

/** An entry is the number of a region of statements, and in these low bits the index of a place in it. */
export const ENTRY_BITS = 12;

/** @inline */
export function regionOfEntry(entry: i64): i64 {
  return entry >> ENTRY_BITS;
}

/** @inline */
export function placeOfEntry(entry: i64): i64 {
  return entry & ((1 << ENTRY_BITS) - 1);
}
