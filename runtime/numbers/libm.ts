/** The C library's mathematics, and its conversions between reals and decimal text. */
import type { Address, f64, i64 } from '../machine.ts';

/** @c sin */
export declare function sine(angle: f64): f64;
/** @c cos */
export declare function cosine(angle: f64): f64;
/** @c tan */
export declare function tangent(angle: f64): f64;
/** @c asin */
export declare function arcSine(ratio: f64): f64;
/** @c acos */
export declare function arcCosine(ratio: f64): f64;
/** @c atan2 */
export declare function arcTangent(rise: f64, run: f64): f64;
/** @c exp */
export declare function exponential(exponent: f64): f64;
/** @c log */
export declare function logarithm(real: f64): f64;
/** @c pow */
export declare function realPower(base: f64, exponent: f64): f64;
/** @c fmod */
export declare function realRemainder(dividend: f64, divisor: f64): f64;
/** @c strtod */
export declare function strtod(text: Address, end: Address): f64;
/** Formats as `%.*g` does, without being variadic. @c gcvt */
export declare function gcvt(real: f64, digits: i64, text: Address): Address;
