/** Reals: their conversions to and from integers of any size, and decimal text. */
import { addressOf, below, floatBits, floatFromBits, isInteger, magnitude, stackBytes, store8 } from '../machine.ts';
import { multiplyHigh, toFloat, truncate } from '../machine.ts';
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

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
/** A real holds any integer of this many digits. */
const EXACT_DIGITS = 15;
/** From here up, a real is written with no exponent, and has fewer than 64 bits after its point. */
const LEAST_SCALED = 5e-4;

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
  if (numeral.length > EXACT_DIGITS) return parseInFull(numeral);
  // The digits and the power of ten are both exact, so their quotient is rounded rightly.
  let digits = 0;
  let scale = 0;
  for (let at = 0; at < numeral.length; at++) {
    const code = numeral.charCodeAt(at);
    if (code === POINT) {
      scale = 1;
    } else if (below(code - ZERO, 10)) {
      digits = digits * 10 + code - ZERO;
      scale *= 10;
    } else if (at > 0) {
      return parseInFull(numeral);
    }
  }
  const size = toFloat(digits) / toFloat(Math.max(scale, 1));
  return numeral.charCodeAt(0) === MINUS ? -size : size;
}

function parseInFull(numeral: string): f64 {
  const terminated = workspace((numeral.length >> 3) + 1);
  copyBytes(terminated, addressOf(numeral), numeral.length);
  store8(terminated + numeral.length, 0);
  return strtod(terminated, 0);
}

/** As C's `%g` writes it, with up to 17 significant digits. */
export function formatReal(real: f64, digits: i64): string {
  const text = digits <= EXACT_DIGITS ? formatByScaling(magnitude(real), digits) : undefined;
  if (text === undefined) return stringFromC(gcvt(real, digits, stackBytes(32)));
  return real < 0.0 ? '-' + text : text;
}

/** Scales a real until its digits are an integer. It gives up on the very small, and if an exponent is due. */
function formatByScaling(size: f64, digits: i64): string | undefined {
  let least = 1;
  for (let count = 1; count < digits; count++) least *= 10;
  if (!(size >= LEAST_SCALED && size < toFloat(least * 10 - 1))) return undefined;
  let scale = 1;
  while (size * toFloat(scale) < toFloat(least)) scale *= 10;
  const rounded = roundedProduct(size, scale);
  const whole = rounded / scale;
  // The leading one keeps the zeros that follow the point.
  let fraction = scale + rounded - whole * scale;
  if (fraction === scale) return `${whole}`;
  while (fraction % 10 === 0) fraction /= 10;
  return `${whole}.${`${fraction}`.slice(1)}`;
}

/** The nearest integer to the exact product, or at a tie the even one. */
function roundedProduct(size: f64, scale: i64): i64 {
  const bits = floatBits(size);
  const mantissa = (bits & ((1 << FRACTION_BITS) - 1)) | (1 << FRACTION_BITS);
  const shift = EXPONENT_BIAS + FRACTION_BITS - (bits >> FRACTION_BITS);
  const low = mantissa * scale;
  const whole = (multiplyHigh(mantissa, scale) << (64 - shift)) | (low >>> shift);
  const fraction = low << (64 - shift);
  return fraction < 0 && (fraction << 1 !== 0 || (whole & 1) !== 0) ? whole + 1 : whole;
}
