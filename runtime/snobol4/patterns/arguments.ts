/** The arguments of the primitives: their conversions, and the errors that each primitive has for them. */
import { isInteger, isReal } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { tryInteger, tryText } from '../conversions.ts';
import { holds, REAL_COUNTS } from '../dialect.ts';
import { raise } from '../errors.ts';
import { Fault, ILLEGAL_NEGATIVE, ILLEGAL_NULL, ILLEGAL_TYPE } from '../faults.ts';
import { charactersOf } from './characters.ts';
import type { Characters } from './characters.ts';
import { Kind } from './kinds.ts';

/** More than any subject's length, and small enough that sums of two never wrap. */
export const GREATEST_COUNT = 1 << 48;

/** SPITBOL's numbers, for a plain argument and for the value of an expression. */
class Complaints {
  constructor(readonly name: string, readonly plain: i64, readonly evaluated: i64) {}
}

/** In the order of `Kind`. For a count, the number after each is that for a negative one. */
const COMPLAINTS: readonly Complaints[] = [
  new Complaints('any', 59, 43),
  new Complaints('notany', 151, 49),
  new Complaints('span', 188, 56),
  new Complaints('break', 69, 44),
  new Complaints('breakx', 70, 45),
  new Complaints('len', 120, 47),
  new Complaints('pos', 162, 50),
  new Complaints('rpos', 185, 52),
  new Complaints('tab', 183, 57),
  new Complaints('rtab', 181, 54),
];

/** @inline */
export function takesCharacters(kind: Kind): boolean {
  return kind <= Kind.BreakX;
}

function complain(kind: Kind, evaluated: boolean, error: i64): never {
  const complaints = COMPLAINTS[kind];
  const number = evaluated ? complaints.evaluated : complaints.plain;
  const subject = complaints.name + (evaluated ? ' evaluated argument is ' : ' argument is ');
  if (error === ILLEGAL_NEGATIVE) raise(new Fault(number + 1, `${subject}negative or too large`, error));
  const wanted = takesCharacters(kind) ? 'not a string' : 'not integer';
  raise(new Fault(number, subject + wanted + (evaluated ? '' : ' or expression'), error));
}

export function toCharacters(argument: Value, kind: Kind, evaluated: boolean): Characters {
  const text = typeof argument === 'string' ? argument : tryText(argument);
  if (text === undefined) complain(kind, evaluated, ILLEGAL_TYPE);
  if (text.length === 0) complain(kind, evaluated, ILLEGAL_NULL);
  return charactersOf(text);
}

export function toCount(argument: Value, kind: Kind, evaluated: boolean): i64 {
  const count = isInteger(argument) ? argument : tryInteger(argument);
  if (count === undefined || (isReal(argument) && !holds(REAL_COUNTS))) complain(kind, evaluated, ILLEGAL_TYPE);
  if (count < 0) complain(kind, evaluated, ILLEGAL_NEGATIVE);
  return Math.min(count, GREATEST_COUNT);
}

/** `Characters` or a count, as the primitive wants. @inline */
export function convertArgument(argument: Value, kind: Kind, evaluated: boolean): Value {
  if (takesCharacters(kind)) return toCharacters(argument, kind, evaluated);
  return toCount(argument, kind, evaluated);
}
