/** `<math.h>`, over JavaScript's. A transcendental function may differ from glibc's in its last place. */
import { decompose, hasSign, scaleByTwos } from './numerals.ts';
import type { Imports, Process } from './process.ts';

const bits = new DataView(new ArrayBuffer(8));

/** A `float` travels as the double whose low 32 bits it is. */
export function single(real: number): number {
  bits.setUint32(0, 0);
  bits.setFloat32(4, real);
  return bits.getFloat64(0);
}

function double(held: number): number {
  bits.setFloat64(0, held);
  return bits.getFloat32(4);
}

function copysign(size: number, sign: number): number {
  return hasSign(sign) ? -Math.abs(size) : Math.abs(size);
}

function round(real: number): number {
  return copysign(Math.round(Math.abs(real)), real);
}

function rint(real: number): number {
  return Math.abs(real % 1) === 0.5 ? 2 * round(real / 2) : round(real);
}

/** A sum of two reals, the second below the last place of the first, which together have twice the precision. */
type Wide = readonly [high: number, low: number];

/** By Dekker's splitting, in *A Floating-Point Technique for Extending the Available Precision*. */
function wideProduct([left, leftLow]: Wide, [right, rightLow]: Wide): Wide {
  const upperHalf = (real: number) => real * (2 ** 27 + 1) - (real * (2 ** 27 + 1) - real);
  const [a, b, product] = [upperHalf(left), upperHalf(right), left * right];
  const error = a * b - product + a * (right - b) + (left - a) * b + (left - a) * (right - b);
  const low = error + (left * rightLow + leftLow * right);
  return [product + low, low - (product + low - product)];
}

/** Engines miss whole powers, such as those of ten, by a last place that a program would then print. */
function wholePower(base: number, exponent: number): number {
  let power: Wide = [1, 0];
  for (let bit = 31 - Math.clz32(Math.abs(exponent)); bit >= 0; bit--) {
    power = wideProduct(power, power);
    if ((Math.abs(exponent) >> bit) & 1) power = wideProduct(power, [base, 0]);
  }
  if (exponent > 0) return power[0];
  const estimate = 1 / power[0];
  const [high, low] = wideProduct(power, [estimate, 0]);
  return estimate + estimate * (1 - high - low);
}

function pow(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  const power = base ** exponent;
  const isModerate = Math.abs(power) > 1e-290 && Math.abs(power) < 1e290;
  return isModerate && exponent === (exponent << 12) >> 12 ? wholePower(base, exponent) : power;
}

const { acos, acosh, asin, asinh, atan, atan2, atanh, cbrt, ceil, cos, cosh, exp, expm1, floor, hypot } = Math;
const { log, log10, log1p, log2, sin, sinh, sqrt, tan, tanh, trunc } = Math;

const OF_REALS: Readonly<Record<string, (...reals: number[]) => number>> = {
  acos, acosh, asin, asinh, atan, atan2, atanh, cbrt, ceil, copysign, cos, cosh, exp, expm1, floor, hypot,
  log, log10, log1p, log2, pow, rint, round, sin, sinh, sqrt, tan, tanh, trunc,
  exp2: (exponent) => pow(2, exponent),
  exp10: (exponent) => pow(10, exponent),
  fabs: Math.abs,
  fdim: (left, right) => (left <= right ? 0 : left - right),
  fmax: (left, right) => (left >= right || Number.isNaN(right) ? left : right),
  fmin: (left, right) => (left <= right || Number.isNaN(right) ? left : right),
  fmod: (dividend, divisor) => dividend % divisor,
  nearbyint: rint,
};

function toLong(real: number): bigint {
  return Math.abs(real) < 2 ** 63 ? BigInt(real) : -(2n ** 63n);
}

export function mathematicalFunctions(c: Process): Imports {
  const ldexp = (real: number, exponent: bigint) => scaleByTwos(real, Number(BigInt.asIntN(32, exponent)));
  const [lround, lrint] = [round, rint].map((rounder) => (real: number) => toLong(rounder(real)));
  return {
    ...OF_REALS,
    ...Object.fromEntries(Object.entries(OF_REALS).map(([name, compute]) =>
      [`${name}f`, (...held: number[]) => single(compute(...held.map(double)))])),
    ldexp, scalbn: ldexp, lround, llround: lround, lrint, llrint: lrint,
    frexp(real: number, exponentAt: bigint) {
      const { mantissa, exponent } = decompose(real);
      const top = real === 0 || !Number.isFinite(real) ? 0 : exponent + mantissa.toString(2).length;
      c.memory.putInt(Number(exponentAt), top);
      return scaleByTwos(real, -top);
    },
    modf(real: number, wholeAt: bigint) {
      c.memory.view.setFloat64(Number(wholeAt), trunc(real), true);
      return copysign(Math.abs(real) === Infinity ? 0 : real % 1, real);
    },
  };
}
