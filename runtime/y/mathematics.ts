/** The real functions of `ylib.d`. */
import type { f64 } from '../machine.ts';
import * as libm from '../numbers/libm.ts';

/** @inline */
export function sqrt(real: f64): f64 {
  return Math.sqrt(real);
}

/** @inline */
export function sin(real: f64): f64 {
  return libm.sine(real);
}

/** @inline */
export function cos(real: f64): f64 {
  return libm.cosine(real);
}

/** @inline */
export function atan(real: f64): f64 {
  return libm.arcTangent(real, 1.0);
}

/** @inline */
export function exp(real: f64): f64 {
  return libm.exponential(real);
}

/** @inline */
export function log(real: f64): f64 {
  return libm.logarithm(real);
}
