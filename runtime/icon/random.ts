/** Random choices, with the linear congruential sequence that Icon programs rely on. */
import { isInteger, toFloat, truncate } from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { addIntegers, bitLength, integerFromLimbs, remainderOfIntegers } from '../numbers/integers.ts';
import type { Integer } from '../numbers/integers.ts';
import { clearLimbs, limbAt, setLimb } from '../numbers/limbs.ts';
import { workspace } from '../numbers/scratch.ts';
import type { LargeInteger } from '../values/large.ts';
import { toInteger, tryAnyInteger } from './conversions.ts';
import { runErrorOn } from './errors.ts';
import { INVALID_TYPE_TO_RANDOM, INVALID_VALUE } from './messages.ts';

const MULTIPLIER = 1103515245;
const INCREMENT = 453816694;
const SEED_MASK = 0x7fffffff;
/** A little under 2 to the -31st, so that a fraction never reaches 1. */
const SCALE = 4.65661286e-10;

let seed: i64 = 0;

/** The seed of the random numbers. @keyword random @inline */
export function randomKeyword(): i64 {
  return seed;
}

/** @assigns random */
export function assignRandom(value: Value): boolean {
  seed = toInteger(value);
  return true;
}

/** @inline */
function randomFraction(): f64 {
  seed = (seed * MULTIPLIER + INCREMENT) & SEED_MASK;
  return toFloat(seed) * SCALE;
}

/** From zero up to `count`. @inline */
export function randomIndex(count: i64): i64 {
  return truncate(randomFraction() * toFloat(count));
}

/** ?n: an integer from 1 to n, or for zero a real from 0 up to 1. @inline */
export function randomNumber(value: Value): Value {
  if (isInteger(value) && value > 0) return randomIndex(value) + 1;
  return randomUpTo(value);
}

function randomUpTo(value: Value): Value {
  const limit = tryAnyInteger(value);
  if (limit === undefined) runErrorOn(INVALID_TYPE_TO_RANDOM, value);
  if (!isInteger(limit)) return randomLarge(limit);
  if (limit < 0) runErrorOn(INVALID_VALUE, limit);
  if (limit === 0) return randomFraction();
  return randomIndex(limit) + 1;
}

/** Draws 32 bits at a time, lowest first, and once more than the limit needs. */
function randomLarge(limit: LargeInteger): Integer {
  const draws = ((bitLength(limit) + 31) >> 5) + 1;
  const count = (draws + 1) >> 1;
  const limbs = workspace(count);
  clearLimbs(limbs, count);
  for (let draw = 0; draw < draws; draw++) {
    setLimb(limbs, draw >> 1, limbAt(limbs, draw >> 1) | (randomIndex(1 << 32) << ((draw & 1) * 32)));
  }
  return addIntegers(remainderOfIntegers(integerFromLimbs(limbs, count, false), limit), 1);
}
