/** The form of integers that do not fit a word. Their arithmetic is in `numbers/`. */
import type { i64 } from '../machine.ts';

/**
 * The elements are the unsigned limbs of the magnitude, least first. In a value, the last limb is not
 * zero and the number is outside the range of `i64`, so that each integer has one form.
 */
export class LargeInteger {
  [index: number]: i64;
  /** The sign is 1 or -1. */
  constructor(readonly length: i64, readonly sign: i64) {}
}

export function sameLargeInteger(left: LargeInteger, right: LargeInteger): boolean {
  if (left.length !== right.length || left.sign !== right.sign) return false;
  for (let index = 0; index < left.length; index++) {
    if (left[index] !== right[index]) return false;
  }
  return true;
}
