/**
 * What each operator computes, for constant folding and for the interpreter alike. A word is a
 * signed 64-bit `bigint`, and a float is a `number`. Where the result is undefined, so is the answer.
 */
import type { BinaryOperator, FloatOperator, FloatTest, Op, UnaryOperator, WordOperator, WordTest } from '../ir.ts';

export type Scalar = bigint | number;

export const LEAST_WORD = -(2n ** 63n);
export const GREATEST_WORD = 2n ** 63n - 1n;

export const signed = (word: bigint): bigint => BigInt.asIntN(64, word);
export const unsigned = (word: bigint): bigint => BigInt.asUintN(64, word);

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);
const overflows = (exact: bigint): bigint => truth(exact < LEAST_WORD || exact > GREATEST_WORD);
const divides = (left: bigint, right: bigint): boolean => right !== 0n && (right !== -1n || left !== LEAST_WORD);

const WORD_OPERATORS: Record<WordOperator | WordTest, (left: bigint, right: bigint) => bigint | undefined> = {
  add: (left, right) => signed(left + right),
  sub: (left, right) => signed(left - right),
  mul: (left, right) => signed(left * right),
  div: (left, right) => (divides(left, right) ? left / right : undefined),
  rem: (left, right) => (divides(left, right) ? left % right : undefined),
  udiv: (left, right) => (right === 0n ? undefined : signed(unsigned(left) / unsigned(right))),
  urem: (left, right) => (right === 0n ? undefined : signed(unsigned(left) % unsigned(right))),
  mulHigh: (left, right) => (left * right) >> 64n,
  umulHigh: (left, right) => signed((unsigned(left) * unsigned(right)) >> 64n),
  and: (left, right) => left & right,
  or: (left, right) => left | right,
  xor: (left, right) => left ^ right,
  shl: (left, right) => signed(left << (right & 63n)),
  shr: (left, right) => signed(unsigned(left) >> (right & 63n)),
  sar: (left, right) => left >> (right & 63n),
  eq: (left, right) => truth(left === right),
  ne: (left, right) => truth(left !== right),
  lt: (left, right) => truth(left < right),
  le: (left, right) => truth(left <= right),
  gt: (left, right) => truth(left > right),
  ge: (left, right) => truth(left >= right),
  ult: (left, right) => truth(unsigned(left) < unsigned(right)),
  ule: (left, right) => truth(unsigned(left) <= unsigned(right)),
  ugt: (left, right) => truth(unsigned(left) > unsigned(right)),
  uge: (left, right) => truth(unsigned(left) >= unsigned(right)),
  addOverflows: (left, right) => overflows(left + right),
  subOverflows: (left, right) => overflows(left - right),
  mulOverflows: (left, right) => overflows(left * right),
};

const FLOAT_OPERATORS: Record<FloatOperator | FloatTest, (left: number, right: number) => Scalar> = {
  fadd: (left, right) => left + right,
  fsub: (left, right) => left - right,
  fmul: (left, right) => left * right,
  fdiv: (left, right) => left / right,
  feq: (left, right) => truth(left === right),
  fne: (left, right) => truth(left !== right),
  flt: (left, right) => truth(left < right),
  fle: (left, right) => truth(left <= right),
  fgt: (left, right) => truth(left > right),
  fge: (left, right) => truth(left >= right),
};

const scratch = new DataView(new ArrayBuffer(8));

export function floatBits(float: number): bigint {
  scratch.setFloat64(0, float);
  return scratch.getBigInt64(0);
}

export function floatFromBits(bits: bigint): number {
  scratch.setBigInt64(0, bits);
  return scratch.getFloat64(0);
}

export function toSingle(float: Scalar): number {
  scratch.setUint32(0, 0);
  scratch.setFloat32(4, Number(float));
  return scratch.getFloat64(0);
}

function fromSingle(float: Scalar): number {
  scratch.setFloat64(0, Number(float));
  return scratch.getFloat32(4);
}

function byteSwap(word: bigint): bigint {
  scratch.setBigInt64(0, word);
  return scratch.getBigInt64(0, true);
}

/** The place of the highest bit that is set, in a word that is not zero. */
export function highestBit(word: bigint): number {
  return unsigned(word).toString(2).length - 1;
}

const UNARY_OPERATORS: Record<UnaryOperator, (operand: Scalar) => Scalar | undefined> = {
  neg: (word) => signed(-BigInt(word)),
  not: (word) => ~BigInt(word),
  byteSwap: (word) => byteSwap(BigInt(word)),
  leadingZeros: (word) => (word === 0n ? undefined : BigInt(63 - highestBit(BigInt(word)))),
  trailingZeros: (word) => (word === 0n ? undefined : BigInt(highestBit(BigInt(word) & -BigInt(word)))),
  toFloat: (word) => Number(word),
  floatFromBits: (word) => floatFromBits(BigInt(word)),
  fneg: (float) => -Number(float),
  fabs: (float) => Math.abs(Number(float)),
  fsqrt: (float) => Math.sqrt(Number(float)),
  toSingle,
  fromSingle,
  truncate: (float) => (float >= LEAST_WORD && float <= GREATEST_WORD ? BigInt(Math.trunc(Number(float))) : undefined),
  floatBits: (float) => floatBits(Number(float)),
};

export function isUnaryOperator(op: Op): op is UnaryOperator {
  return op in UNARY_OPERATORS;
}

export function isWordOperator(op: Op): op is WordOperator | WordTest {
  return op in WORD_OPERATORS;
}

export function isBinaryOperator(op: Op): op is BinaryOperator {
  return op in WORD_OPERATORS || op in FLOAT_OPERATORS;
}

export function evaluateUnary(op: UnaryOperator, operand: Scalar): Scalar | undefined {
  return UNARY_OPERATORS[op](operand);
}

export function evaluateWords(op: WordOperator | WordTest, left: bigint, right: bigint): bigint | undefined {
  return WORD_OPERATORS[op](left, right);
}

export function evaluateBinary(op: BinaryOperator, left: Scalar, right: Scalar): Scalar | undefined {
  if (isWordOperator(op)) return WORD_OPERATORS[op](BigInt(left), BigInt(right));
  return FLOAT_OPERATORS[op](Number(left), Number(right));
}
