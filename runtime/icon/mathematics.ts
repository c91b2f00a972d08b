/** The mathematical functions and constants, and the functions on the bits of integers. */
import { below, isInteger, magnitude, squareRoot } from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { BITWISE_AND, BITWISE_OR, BITWISE_XOR, combineBits } from '../numbers/bits.ts';
import { shiftIntegerLeft, shiftIntegerRight } from '../numbers/bits.ts';
import type { Integer } from '../numbers/integers.ts';
import { arcCosine, arcSine, arcTangent, cosine, exponential, logarithm, sine, tangent } from '../numbers/libm.ts';
import { finite } from './arithmetic.ts';
import { toAnyInteger, toInteger, toReal } from './conversions.ts';
import { runError, runErrorOn } from './errors.ts';
import { INVALID_VALUE, REAL_OVERFLOW } from './messages.ts';

const PI = 3.141592653589793;

/** @keyword pi @inline */
export function piKeyword(): f64 {
  return PI;
}

/** @keyword e @inline */
export function eKeyword(): f64 {
  return 2.718281828459045;
}

/** @keyword phi @inline */
export function phiKeyword(): f64 {
  return 1.618033988749895;
}

/** @builtin sin @quiet */
export function sin(angle: Value): f64 {
  return sine(toReal(angle));
}

/** @builtin cos @quiet */
export function cos(angle: Value): f64 {
  return cosine(toReal(angle));
}

/** @builtin tan @quiet */
export function tan(angle: Value): f64 {
  return tangent(toReal(angle));
}

function toRatio(value: Value): f64 {
  const ratio = toReal(value);
  if (magnitude(ratio) > 1.0) runErrorOn(INVALID_VALUE, ratio);
  return ratio;
}

/** @builtin asin @quiet */
export function asin(ratio: Value): f64 {
  return arcSine(toRatio(ratio));
}

/** @builtin acos @quiet */
export function acos(ratio: Value): f64 {
  return arcCosine(toRatio(ratio));
}

/** @builtin atan @quiet */
export function atan(rise: Value, run: Value): f64 {
  return arcTangent(toReal(rise), run === null ? 1.0 : toReal(run));
}

/** dtor(r): degrees as radians. @builtin dtor @quiet */
export function dtor(degrees: Value): f64 {
  return finite((toReal(degrees) * PI) / 180.0);
}

/** rtod(r): radians as degrees. @builtin rtod @quiet */
export function rtod(radians: Value): f64 {
  return finite((toReal(radians) * 180.0) / PI);
}

/** @builtin sqrt @quiet @inline */
export function sqrt(x: Value): f64 {
  const real = toReal(x);
  if (real < 0.0) runErrorOn(INVALID_VALUE, real);
  return squareRoot(real);
}

/** @builtin exp @quiet */
export function exp(x: Value): f64 {
  const result = exponential(toReal(x));
  if (result === 0.0) runError(REAL_OVERFLOW);
  return finite(result);
}

/** log(x, base): the natural logarithm, if there is no base. @builtin log @quiet */
export function log(x: Value, base: Value): f64 {
  const real = toReal(x);
  if (real <= 0.0) runErrorOn(INVALID_VALUE, real);
  if (base === null) return logarithm(real);
  const radix = toReal(base);
  if (radix <= 1.0) runErrorOn(INVALID_VALUE, radix);
  return logarithm(real) / logarithm(radix);
}

/** @cold */
function combineAny(operation: i64, i: Value, j: Value): Integer {
  return combineBits(operation, toAnyInteger(i), toAnyInteger(j));
}

/** @builtin iand @quiet @inline @types result = bitwise($1, $2) */
export function iand(i: Value, j: Value): Integer {
  if (isInteger(i) && isInteger(j)) return i & j;
  return combineAny(BITWISE_AND, i, j);
}

/** @builtin ior @quiet @inline @types result = bitwise($1, $2) */
export function ior(i: Value, j: Value): Integer {
  if (isInteger(i) && isInteger(j)) return i | j;
  return combineAny(BITWISE_OR, i, j);
}

/** @builtin ixor @quiet @inline @types result = bitwise($1, $2) */
export function ixor(i: Value, j: Value): Integer {
  if (isInteger(i) && isInteger(j)) return i ^ j;
  return combineAny(BITWISE_XOR, i, j);
}

/** @builtin icom @quiet @inline @types result = bitwise($1, $1) */
export function icom(i: Value): Integer {
  if (isInteger(i)) return ~i;
  return combineAny(BITWISE_XOR, i, -1);
}

/** ishift(i, j): shifts left by j bits, or right if j is negative. @builtin ishift @quiet @inline */
export function ishift(i: Value, j: Value): Integer {
  if (isInteger(i) && isInteger(j)) {
    if (below(-j, 64)) return i >> -j;
    if (below(j, 64) && (i << j) >> j === i) return i << j;
  }
  return shiftAny(i, j);
}

/** @cold */
function shiftAny(i: Value, j: Value): Integer {
  const integer = toAnyInteger(i);
  const bits = toInteger(j);
  return bits < 0 ? shiftIntegerRight(integer, -bits) : shiftIntegerLeft(integer, bits);
}
