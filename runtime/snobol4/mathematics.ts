/** The mathematical functions. Each takes any number and gives a real. */
import { squareRoot, toFloat, truncate } from '../machine.ts';
import type { f64, Value } from '../machine.ts';
import { arcTangent, cosine, exponential, logarithm, sine, tangent } from '../numbers/libm.ts';
import { fitsWord, isFiniteReal } from '../numbers/reals.ts';
import { checkedReal } from './arithmetic.ts';
import { toReal } from './conversions.ts';
import { failOrRaise, raise } from './errors.ts';
import { ARITHMETIC_ERROR, Fault, ILLEGAL_TYPE } from './faults.ts';
import { flushed } from './numerals.ts';

const ATAN_ARGUMENT = new Fault(301, 'atan argument not numeric', ILLEGAL_TYPE);
const CHOP_ARGUMENT = new Fault(302, 'chop argument not numeric', ILLEGAL_TYPE);
const COS_ARGUMENT = new Fault(303, 'cos argument not numeric', ILLEGAL_TYPE);
const EXP_ARGUMENT = new Fault(304, 'exp argument not numeric', ILLEGAL_TYPE);
const EXP_OVERFLOW = new Fault(305, 'exp produced real overflow', ARITHMETIC_ERROR);
const LN_ARGUMENT = new Fault(306, 'ln argument not numeric', ILLEGAL_TYPE);
const LN_OVERFLOW = new Fault(307, 'ln produced real overflow', ARITHMETIC_ERROR);
const LN_NEGATIVE = new Fault(315, 'ln argument negative', ARITHMETIC_ERROR);
const SIN_ARGUMENT = new Fault(308, 'sin argument not numeric', ILLEGAL_TYPE);
const TAN_ARGUMENT = new Fault(309, 'tan argument not numeric', ILLEGAL_TYPE);
const SQRT_ARGUMENT = new Fault(313, 'sqrt argument not numeric', ILLEGAL_TYPE);
const SQRT_NEGATIVE = new Fault(314, 'sqrt argument negative', ARITHMETIC_ERROR);

/** @function ATAN */
export function atan(value: Value): f64 {
  return arcTangent(toReal(value, ATAN_ARGUMENT), 1.0);
}

/** CHOP(x): x without its fraction. @function CHOP */
export function chop(value: Value): f64 {
  const real = toReal(value, CHOP_ARGUMENT);
  return fitsWord(real) ? toFloat(truncate(real)) : real;
}

/** @function COS */
export function cos(value: Value): f64 {
  return cosine(toReal(value, COS_ARGUMENT));
}

/** @function SIN */
export function sin(value: Value): f64 {
  return sine(toReal(value, SIN_ARGUMENT));
}

/** @function TAN */
export function tan(value: Value): f64 {
  return tangent(toReal(value, TAN_ARGUMENT));
}

/** @function EXP */
export function exp(value: Value): f64 | undefined {
  const real = exponential(toReal(value, EXP_ARGUMENT));
  if (isFiniteReal(real)) return flushed(real);
  failOrRaise(EXP_OVERFLOW);
  return undefined;
}

/** @function LN LOG */
export function ln(value: Value): f64 {
  const real = toReal(value, LN_ARGUMENT);
  if (real < 0.0) raise(LN_NEGATIVE);
  return checkedReal(logarithm(real), LN_OVERFLOW);
}

/** @function SQRT */
export function sqrt(value: Value): f64 | undefined {
  const real = toReal(value, SQRT_ARGUMENT);
  if (real >= 0.0) return squareRoot(real);
  failOrRaise(SQRT_NEGATIVE);
  return undefined;
}
