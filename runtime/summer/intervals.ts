/** Intervals. Their values are integers if all three operands are, and otherwise reals. A step of 0 gives none. */
import { addOverflows, isInteger, unsignedDivide, wide } from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { asReal } from './arithmetic.ts';
import type { Numeric } from './arithmetic.ts';
import { nextSerial } from './objects.ts';

export class Interval {
  constructor(readonly serial: i64, readonly from: i64, readonly to: i64, readonly by: i64, readonly count: i64) {}
}

export class RealInterval {
  constructor(readonly serial: i64, readonly from: f64, readonly to: f64, readonly by: f64) {}
}

/** No loop comes to the end of this many steps. */
const MOST_STEPS = wide(0x4000000000000000n);

/**
 * @types result = summer/Interval; result = summer/RealInterval if $1 is real
 * result = summer/RealInterval if $2 is real; result = summer/RealInterval if $3 is real
 */
export function newInterval(from: Value, to: Value, by: Value): Interval | RealInterval {
  if (isInteger(from) && isInteger(to) && isInteger(by)) {
    return new Interval(nextSerial(), from, to, by, isWithin(from, to, by) ? stepsBetween(from, to, by) + 1 : 0);
  }
  return new RealInterval(nextSerial(), asReal(from, 'interval'), asReal(to, 'interval'), asReal(by, 'interval'));
}

function stepsBetween(from: i64, to: i64, by: i64): i64 {
  const steps = by > 0 ? unsignedDivide(to - from, by) : unsignedDivide(from - to, -by);
  return steps < 0 ? MOST_STEPS : Math.min(steps, MOST_STEPS);
}

/** @inline */
export function indices(size: i64): Interval {
  return new Interval(nextSerial(), 0, size - 1, 1, size);
}

/** @inline */
function isWithin(value: i64, to: i64, by: i64): boolean {
  return by > 0 ? value <= to : by < 0 && value >= to;
}

/** @inline */
function realWithin(value: f64, to: f64, by: f64): f64 | undefined {
  return (by > 0.0 ? value <= to : by < 0.0 && value >= to) ? value : undefined;
}

// A `for` over `interval(from, to, by)` makes no object, but calls the two that follow.

/**
 * @inline
 * @types result = integer if $1 is integer; result = $1:real | $2:real | $3:real
 */
export function firstNumber(from: Value, to: Value, by: Value): Numeric | undefined {
  if (isInteger(from) && isInteger(to) && isInteger(by)) return isWithin(from, to, by) ? from : undefined;
  return firstReal(from, to, by);
}

/** @cold */
function firstReal(from: Value, to: Value, by: Value): f64 | undefined {
  return realWithin(asReal(from, 'interval'), asReal(to, 'interval'), asReal(by, 'interval'));
}

/**
 * If the number is an integer, so are the others.
 * @inline
 * @types result = integer if $1 is integer; result = $1:real
 */
export function nextNumber(number: Value, to: Value, by: Value): Numeric | undefined {
  if (!isInteger(number)) return nextReal(number, to, by);
  if (addOverflows(number, by as i64)) return undefined;
  const next = number + (by as i64);
  return isWithin(next, to as i64, by as i64) ? next : undefined;
}

/** @cold */
function nextReal(number: Value, to: Value, by: Value): f64 | undefined {
  const step = asReal(by, 'next');
  return realWithin(asReal(number, 'next') + step, asReal(to, 'next'), step);
}

/** The value after a state, which is undefined or the value before. */
export function numberAfter(interval: Interval | RealInterval, state: Value): Numeric | undefined {
  if (interval instanceof Interval) {
    if (state === null) return firstNumber(interval.from, interval.to, interval.by);
    return nextNumber(state, interval.to, interval.by);
  }
  if (state === null) return firstReal(interval.from, interval.to, interval.by);
  return nextReal(state, interval.to, interval.by);
}
