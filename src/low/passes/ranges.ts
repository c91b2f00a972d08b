/**
 * What is known of a value, as a signed interval. The range of a pair is that of its tag, so "an
 * integer" is one number and "a string" is `NOT_NEGATIVE`.
 *
 * `deriveRange` is the only transfer function. Folding, constant propagation, value numbering and
 * jump threading differ in the `Knowledge` that they give it.
 */
import type { Access, Block, Instruction, Op, WordOperator } from '../ir.ts';
import { evaluateWords, GREATEST_WORD, isWordOperator, LEAST_WORD } from './evaluate.ts';

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

export const ANY: Range = { low: LEAST_WORD, high: GREATEST_WORD };
export const NOT_NEGATIVE: Range = { low: 0n, high: GREATEST_WORD };
export const BOOLEAN: Range = { low: 0n, high: 1n };
export const FALSE: Range = { low: 0n, high: 0n };
export const TRUE: Range = { low: 1n, high: 1n };
const POSITIVE: Range = { low: 1n, high: GREATEST_WORD };

export const exactly = (value: bigint): Range => ({ low: value, high: value });
export const isExact = (range: Range): boolean => range !== ANY && range.low === range.high;
export const contains = (outer: Range, inner: Range): boolean =>
  outer === ANY || (outer.low <= inner.low && inner.high <= outer.high);

const least = (left: bigint, right: bigint): bigint => (left < right ? left : right);
const greatest = (left: bigint, right: bigint): bigint => (left > right ? left : right);

export function hull(left: Range, right: Range): Range {
  if (contains(left, right)) return left;
  return contains(right, left) ? right : { low: least(left.low, right.low), high: greatest(left.high, right.high) };
}

/** Ranges that do not meet describe code that never runs, where any answer will do. */
export function intersect(left: Range, right: Range): Range {
  if (contains(right, left)) return left;
  if (contains(left, right)) return right;
  const both = { low: greatest(left.low, right.low), high: least(left.high, right.high) };
  return both.low <= both.high ? both : left;
}

// Two words stand in one of five orders, by their signed and their unsigned values. A comparison is
// the set of orders in which it holds.
export const EQUAL = 1;
const LESS_AND_BELOW = 2;
const LESS_BUT_ABOVE = 4;
const GREATER_AND_ABOVE = 8;
const GREATER_BUT_BELOW = 16;
export const LESS = LESS_AND_BELOW | LESS_BUT_ABOVE;
export const BELOW = LESS_AND_BELOW | GREATER_BUT_BELOW;
export const GREATER = GREATER_AND_ABOVE | GREATER_BUT_BELOW;
const ABOVE = GREATER_AND_ABOVE | LESS_BUT_ABOVE;
export const ANY_ORDER = EQUAL | LESS | GREATER;

export const COMPARISONS: ReadonlyMap<Op, number> = new Map<Op, number>([
  ['eq', EQUAL], ['ne', LESS | GREATER],
  ['lt', LESS], ['le', LESS | EQUAL], ['gt', GREATER], ['ge', GREATER | EQUAL],
  ['ult', BELOW], ['ule', BELOW | EQUAL], ['ugt', ABOVE], ['uge', ABOVE | EQUAL],
]);

/** The same orders, with the operands exchanged. */
export function mirror(orders: number): number {
  return (orders & EQUAL) | ((orders & LESS) << 2) | ((orders & GREATER) >> 2);
}

function lesserOrders(left: Range, right: Range): number {
  if (left.low >= right.high) return 0;
  const sameSign = (left.high >= 0n && right.high > 0n) || (right.low < 0n && left.low < -1n);
  return (sameSign ? LESS_AND_BELOW : 0) | (left.low < 0n && right.high >= 0n ? LESS_BUT_ABOVE : 0);
}

function possibleOrders(left: Range, right: Range): number {
  if (left === ANY || right === ANY) return ANY_ORDER;
  const equal = left.low <= right.high && right.low <= left.high ? EQUAL : 0;
  return equal | lesserOrders(left, right) | mirror(lesserOrders(right, left));
}

/** Knows what the instructions themselves show, a few deep. A pass that knows more overrides it. */
export class Knowledge {
  private depth = 0;

  range(value: Instruction): Range {
    if (value.op === 'constant') return exactly(value.detail);
    if (this.depth === 4) return ANY;
    this.depth++;
    const range = deriveRange(value, this);
    this.depth--;
    return range;
  }

  /** The orders in which two values may stand, apart from what their ranges say. */
  orders(left: Instruction, right: Instruction | bigint): number {
    return left === right ? EQUAL : ANY_ORDER;
  }

  /** Whether a word is other than zero, if that is known. */
  truth(condition: Instruction): boolean | undefined {
    const range = this.range(condition);
    if (range === TRUE || range === FALSE) return range === TRUE;
    const orders = possibleOrders(range, FALSE) & this.orders(condition, 0n);
    return orders === EQUAL ? false : (orders & EQUAL) === 0 ? true : undefined;
  }

  /** The index of the successor that a block's exit takes for this value of its operand, or -1. */
  choice({ exit }: Block, operand: Instruction): number {
    if (exit.op === 'branch') {
      const truth = this.truth(operand);
      return truth === undefined ? -1 : truth ? 0 : 1;
    }
    if (exit.op !== 'switch') return -1;
    const { low, high } = this.range(operand);
    const index = exit.cases.findIndex((key) => key >= low && key <= high);
    return index < 0 ? exit.cases.length : low === high ? index : -1;
  }
}

export function isTest(op: Op): boolean {
  return COMPARISONS.has(op) || OTHER_TESTS.has(op);
}

const OTHER_TESTS: ReadonlySet<Op> = new Set<Op>([
  'addOverflows', 'subOverflows', 'mulOverflows', 'feq', 'fne', 'flt', 'fle', 'fgt', 'fge',
]);

/** The range of an instruction, from what is known of its arguments. */
export function deriveRange(instruction: Instruction, known: Knowledge): Range {
  const { args } = instruction;
  switch (instruction.op) {
    case 'phi':
    case 'result':
    case 'parameter':
    case 'payload':
      return ANY;
    case 'constant':
      return exactly(instruction.detail);
    case 'symbol':
      return POSITIVE;
    case 'tag':
    case 'pair':
      return known.range(args[0]);
    case 'slice':
      return intersect(NOT_NEGATIVE, known.range(args[0]));
    case 'load':
      return instruction.type === 'word' ? rangeOfCell(instruction.detail) : ANY;
    case 'select': {
      const truth = known.truth(args[0]);
      return truth === undefined ? hull(known.range(args[1]), known.range(args[2])) : known.range(args[truth ? 1 : 2]);
    }
    default:
      return instruction.type === 'word' && args.length === 2 ? rangeOfBinary(instruction, known) : ANY;
  }
}

function rangeOfCell({ width, signed }: Access): Range {
  if (width === 8) return ANY;
  const count = 1n << BigInt(8 * width);
  return signed ? { low: -count / 2n, high: count / 2n - 1n } : { low: 0n, high: count - 1n };
}

function rangeOfBinary({ op, args }: Instruction, known: Knowledge): Range {
  if (!isWordOperator(op)) return BOOLEAN;
  const left = known.range(args[0]);
  const right = known.range(args[1]);
  const holds = COMPARISONS.get(op);
  if (holds !== undefined) {
    const orders = possibleOrders(left, right) & known.orders(args[0], args[1]);
    return (orders & holds) === 0 ? FALSE : (orders & ~holds) === 0 ? TRUE : BOOLEAN;
  }
  const value = isExact(left) && isExact(right) ? evaluateWords(op, left.low, right.low) : undefined;
  if (value !== undefined) return exactly(value);
  switch (op) {
    case 'addOverflows': return unwrapped('add', left, right) === ANY ? BOOLEAN : FALSE;
    case 'subOverflows': return unwrapped('sub', left, right) === ANY ? BOOLEAN : FALSE;
    case 'mulOverflows': return unwrapped('mul', left, right) === ANY ? BOOLEAN : FALSE;
    case 'add':
    case 'sub':
    case 'mul': return unwrapped(op, left, right);
    default: return rangeOfBits(op, left, right);
  }
}

/** The range of a sum, a difference or a product, or `ANY` if it may wrap. */
function unwrapped(op: Extract<WordOperator, 'add' | 'sub' | 'mul'>, left: Range, right: Range): Range {
  if (left === ANY || right === ANY) return ANY;
  let range: Range;
  if (op === 'add') range = { low: left.low + right.low, high: left.high + right.high };
  else if (op === 'sub') range = { low: left.low - right.high, high: left.high - right.low };
  else {
    const corners = [left.low * right.low, left.low * right.high, left.high * right.low, left.high * right.high];
    range = { low: corners.reduce(least), high: corners.reduce(greatest) };
  }
  return range.low < LEAST_WORD || range.high > GREATEST_WORD ? ANY : range;
}

function rangeOfBits(op: Op, left: Range, right: Range): Range {
  switch (op) {
    case 'and':
      return right.low >= 0n ? { low: 0n, high: right.high } : left.low >= 0n ? { low: 0n, high: left.high } : ANY;
    case 'or':
    case 'xor':
      return contains(BOOLEAN, left) && contains(BOOLEAN, right) ? BOOLEAN : ANY;
    case 'sar':
      return isExact(right) ? { low: left.low >> (right.low & 63n), high: left.high >> (right.low & 63n) } : ANY;
    case 'shr':
      if (left.low >= 0n) return rangeOfBits('sar', left, right);
      if (!isExact(right) || (right.low & 63n) === 0n) return ANY;
      return { low: 0n, high: GREATEST_WORD >> ((right.low & 63n) - 1n) };
    case 'rem':
      return right.low > 0n ? { low: left.low >= 0n ? 0n : 1n - right.high, high: right.high - 1n } : ANY;
    case 'urem':
      return right.low > 0n ? { low: 0n, high: right.high - 1n } : ANY;
    case 'div':
      return right.low > 0n ? { low: least(left.low / right.low, 0n), high: greatest(left.high / right.low, 0n) } : ANY;
    default:
      return ANY;
  }
}
