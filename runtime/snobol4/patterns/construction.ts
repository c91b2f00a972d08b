/**
 * Pattern values. A pattern is a tree that shares its operands, so each operator takes constant time. A *part* of one
 * is a pattern, a string or an expression. `linking.ts` makes the form that is matched.
 */
import { isInteger, isReal } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { NO_VALUES, Values } from '../../values/arrays.ts';
import { Expression, nextHiddenSerial } from '../code.ts';
import { toText } from '../conversions.ts';
import { Fault, ILLEGAL_TYPE } from '../faults.ts';
import { Symbol } from '../symbols.ts';
import { indirectPlace } from '../variables.ts';
import { convertArgument, GREATEST_COUNT } from './arguments.ts';
import { Kind } from './kinds.ts';
import type { Node } from './linking.ts';

/** It never matches the null string. */
export const SOLID = 1;
/** Matching it may note a cursor. */
export const MARKS = 2;

const CONCATENATE_LEFT = new Fault(8, 'concatenation left operand is not a string or pattern', ILLEGAL_TYPE);
const CONCATENATE_RIGHT = new Fault(9, 'concatenation right operand is not a string or pattern', ILLEGAL_TYPE);
const ALTERNATE_LEFT = new Fault(6, 'alternation left operand is not pattern', ILLEGAL_TYPE);
const ALTERNATE_RIGHT = new Fault(5, 'alternation right operand is not pattern', ILLEGAL_TYPE);
const IMMEDIATE_LEFT = new Fault(25, 'immediate assignment left operand is not pattern', ILLEGAL_TYPE);
const CONDITIONAL_LEFT = new Fault(30, 'pattern assignment left operand is not pattern', ILLEGAL_TYPE);
const ARBNO_ARGUMENT = new Fault(61, 'arbno argument is not pattern', ILLEGAL_TYPE);
const FENCE_ARGUMENT = new Fault(259, 'fence argument is not pattern', ILLEGAL_TYPE);

export class Pattern {
  /** Its nodes, once it has been matched, and whether they are for quickscan. */
  linked: Node | null = null;
  linkedQuick: boolean = false;
  /** Its first segment, if it was compiled for fullscan. */
  compiled: Node | null = null;
  /** How many more matches it takes to be worth linking in one piece. Negative if it already is. */
  patience: i64 = -1;
  /** Whether it has been linked, if only as a part of another. */
  seen: boolean = false;

  constructor(
    readonly serial: i64,
    readonly kind: Kind,
    /** The least length that quickscan assumes it to match. */
    readonly minimum: i64,
    public traits: i64,
    /** About how many nodes it has. */
    readonly size: i64,
    /** A part, or the converted argument of a primitive. */
    readonly left: Value,
    /** A part, or the place or expression that is assigned. */
    readonly right: Value,
  ) {}
}

function newPattern(kind: Kind, minimum: i64, traits: i64, left: Value, right: Value): Pattern {
  const size = Math.min(sizeOf(left) + sizeOf(right) + 1, GREATEST_COUNT);
  return new Pattern(nextHiddenSerial(), kind, minimum, traits, size, left, right);
}

/** @inline */
function sizeOf(part: Value): i64 {
  return part instanceof Pattern ? part.size : 0;
}

/** Quickscan assumes that an expression matches at least one character. @inline */
export function minimumOf(part: Value): i64 {
  if (part instanceof Pattern) return part.minimum;
  return typeof part === 'string' ? part.length : 1;
}

/** @inline */
export function traitsOf(part: Value): i64 {
  if (part instanceof Pattern) return part.traits;
  if (typeof part === 'string') return part.length === 0 ? 0 : SOLID;
  return MARKS;
}

export function isPatternOperand(value: Value): boolean {
  if (typeof value === 'string' || value instanceof Pattern || value instanceof Expression) return true;
  return isInteger(value) || isReal(value) || value instanceof Symbol;
}

/** @inline */
export function toPart(value: Value, fault: Fault): Value {
  if (value instanceof Pattern || value instanceof Expression) return value;
  return toText(value, fault);
}

/** The result is a pattern even if both operands are strings. */
export function concatenatePatterns(left: Value, right: Value): Pattern {
  const first = toPart(left, CONCATENATE_LEFT);
  const second = toPart(right, CONCATENATE_RIGHT);
  const minimum = Math.min(minimumOf(first) + minimumOf(second), GREATEST_COUNT);
  return newPattern(Kind.Sequence, minimum, traitsOf(first) | traitsOf(second), first, second);
}

/** @function 2| */
export function alternatePatterns(left: Value, right: Value): Pattern {
  const second = toPart(right, ALTERNATE_RIGHT);
  const first = toPart(left, ALTERNATE_LEFT);
  const traits = (traitsOf(first) & traitsOf(second)) | ((traitsOf(first) | traitsOf(second)) & MARKS);
  return newPattern(Kind.Choice, Math.min(minimumOf(first), minimumOf(second)), traits, first, second);
}

// The target of an assignment is a place, a name, or an expression that is located when the time comes.

function toTarget(target: Value): Value {
  return target instanceof Expression || target instanceof Symbol ? target : indirectPlace(target);
}

function assignment(kind: Kind, part: Value, target: Value): Pattern {
  return newPattern(kind, minimumOf(part), traitsOf(part) | MARKS, part, toTarget(target));
}

/** @function 2. */
export function conditionalPattern(pattern: Value, target: Value): Pattern {
  return assignment(Kind.Conditional, toPart(pattern, CONDITIONAL_LEFT), target);
}

/** @function 2$ */
export function immediatePattern(pattern: Value, target: Value): Pattern {
  return assignment(Kind.Immediate, toPart(pattern, IMMEDIATE_LEFT), target);
}

/** @function 1@ */
export function cursorPattern(target: Value): Pattern {
  return newPattern(Kind.Cursor, 0, 0, '', toTarget(target));
}

/** ARBNO(pattern): matches the pattern any number of times, the fewest first. @function ARBNO */
export function arbnoPattern(pattern: Value): Pattern {
  const part = toPart(pattern, ARBNO_ARGUMENT);
  return newPattern(Kind.Arbno, 0, traitsOf(part) === SOLID ? 0 : MARKS, part, '');
}

/** FENCE(pattern): matches the pattern, whose alternatives are not tried on the way back. @function FENCE */
export function fencePattern(pattern: Value): Pattern {
  const part = toPart(pattern, FENCE_ARGUMENT);
  return newPattern(Kind.Atomic, minimumOf(part), traitsOf(part), part, '');
}

function primitive(kind: Kind, argument: Value): Pattern {
  const converted = argument instanceof Expression ? argument : convertArgument(argument, kind, false);
  let minimum = kind <= Kind.Span ? 1 : 0;
  if (kind === Kind.Len && isInteger(converted)) minimum = converted;
  return newPattern(kind, minimum, minimum > 0 ? SOLID : 0, converted, '');
}

/** ANY(characters): matches one of the characters. @function ANY */
export function anyPattern(characters: Value): Pattern {
  return primitive(Kind.Any, characters);
}

/** NOTANY(characters): matches one character that is not among them. @function NOTANY */
export function notanyPattern(characters: Value): Pattern {
  return primitive(Kind.NotAny, characters);
}

/** SPAN(characters): matches the longest run of them, which cannot be empty. @function SPAN */
export function spanPattern(characters: Value): Pattern {
  return primitive(Kind.Span, characters);
}

/** BREAK(characters): matches up to one of them. @function BREAK */
export function breakPattern(characters: Value): Pattern {
  return primitive(Kind.Break, characters);
}

/** BREAKX(characters): as BREAK, and on the way back goes on to the next of them. @function BREAKX */
export function breakxPattern(characters: Value): Pattern {
  return primitive(Kind.BreakX, characters);
}

/** LEN(n): matches n characters. @function LEN */
export function lenPattern(count: Value): Pattern {
  return primitive(Kind.Len, count);
}

/** POS(n): matches the null string if n characters come before it. @function POS */
export function posPattern(count: Value): Pattern {
  return primitive(Kind.Pos, count);
}

/** RPOS(n): matches the null string if n characters come after it. @function RPOS */
export function rposPattern(count: Value): Pattern {
  return primitive(Kind.RPos, count);
}

/** TAB(n): matches up to n characters from the start. @function TAB */
export function tabPattern(count: Value): Pattern {
  return primitive(Kind.Tab, count);
}

/** RTAB(n): matches up to n characters from the end. @function RTAB */
export function rtabPattern(count: Value): Pattern {
  return primitive(Kind.RTab, count);
}

/** In the order of their kinds, from `Kind.RTab` on: REM is RTAB(0). */
const PRIMITIVE_NAMES: readonly string[] = ['REM', 'ABORT', 'ARB', 'BAL', 'FAIL', 'FENCE', 'SUCCEED'];

/** They are in the heap because a pattern points to its nodes. */
let primitives: Values = NO_VALUES;

/** The value of the keyword of this name, which is in upper case. */
export function primitivePattern(name: string): Pattern {
  let index = 0;
  while (PRIMITIVE_NAMES[index] !== name) index++;
  return primitiveOfKind(Kind.RTab + index);
}

export function primitiveOfKind(kind: i64): Pattern {
  if (primitives.length === 0) {
    primitives = new Values(PRIMITIVE_NAMES.length);
    for (let index = 0; index < primitives.length; index++) {
      primitives[index] = newPattern(Kind.RTab + index, 0, 0, 0, '');
    }
  }
  return primitives[kind - Kind.RTab] as Pattern;
}
