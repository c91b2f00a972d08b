/** Reals: their conversions to and from integers of any size, and decimal text. */
import { addressOf, floatBits, floatFromBits, isInteger, magnitude, stackBytes, store8 } from '../machine.ts';
import { toFloat, truncate } from '../machine.ts';
import type { f64, i64 } from '../machine.ts';
import { copyBytes } from '../values/memory.ts';
import { stringFromC } from '../values/strings.ts';
import { shiftIntegerLeft } from './bits.ts';
import { bitLength } from './integers.ts';
import type { Integer } from './integers.ts';
import { gcvt, strtod } from './libm.ts';
import { workspace } from './scratch.ts';

const GREATEST_REAL = 1.7976931348623157e308;
/** 2 to the 63rd. */
const WORD_LIMIT = 9.223372036854776e18;
const FRACTION_BITS = 52;
const EXPONENT_BIAS = 1023;

/** @inline */
export function isFiniteReal(real: f64): boolean {
  return magnitude(real) <= GREATEST_REAL;
}

/**
 * Whether `truncate` is defined for it.
 * @inline
 */
export function fitsWord(real: f64): boolean {
  return magnitude(real) < WORD_LIMIT;
}

/** Rounds a finite real toward zero. */
export function realToInteger(real: f64): Integer {
  if (fitsWord(real)) return truncate(real);
  const bits = floatBits(magnitude(real));
  const mantissa = (bits & ((1 << FRACTION_BITS) - 1)) | (1 << FRACTION_BITS);
  return shiftIntegerLeft(real < 0.0 ? -mantissa : mantissa, (bits >> FRACTION_BITS) - EXPONENT_BIAS - FRACTION_BITS);
}

/** The nearest real, which is infinite if the integer is too great. */
export function integerToReal(value: Integer): f64 {
  if (isInteger(value)) return toFloat(value);
  // The top 63 bits round as the whole would, once their lowest also stands for all the bits below.
  const dropped = bitLength(value) - 63;
  const lowest = dropped >> 6;
  const shift = dropped & 63;
  let top = value[lowest] >>> shift;
  if (lowest + 1 < value.length) top |= (value[lowest + 1] << 1) << (63 - shift);
  let rest = value[lowest] & ((1 << shift) - 1);
  for (let index = 0; index < lowest; index++) rest |= value[index];
  if (rest !== 0) top |= 1;
  const exponent = dropped > EXPONENT_BIAS ? EXPONENT_BIAS : dropped;
  return toFloat(top * value.sign) * floatFromBits((exponent + EXPONENT_BIAS) << FRACTION_BITS);
}

/** The value of a numeral that the caller has checked. It is infinite if the numeral is too great. */
export function parseReal(numeral: string): f64 {
  const terminated = workspace((numeral.length >> 3) + 1);
  copyBytes(terminated, addressOf(numeral), numeral.length);
  store8(terminated + numeral.length, 0);
  return strtod(terminated, 0);
}

/** As C's `%g` writes it, with up to 17 significant digits. */
export function formatReal(real: f64, digits: i64): string {
  return stringFromC(gcvt(real, digits, stackBytes(32)));
}
