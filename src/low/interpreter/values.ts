/** The interpreter's values, and how it reports what the IR leaves undefined. */
import type { Type } from '../ir.ts';

export interface Pair {
  readonly tag: bigint;
  /** The bits, whatever the tag. */
  readonly payload: bigint;
}

/** A word, a ref or a derived address is a signed `bigint`, and a float is a `number`. */
export type Value = bigint | number | Pair;

/** The program did something undefined, or ran for too long. */
export class Trap extends Error {
  override readonly name = 'Trap';
}

export function zeroOf(type: Type): Value {
  return type === 'float' ? 0 : type === 'pair' ? { tag: 0n, payload: 0n } : 0n;
}

export function asWord(value: Value): bigint {
  if (typeof value !== 'bigint') throw new Trap('an operand is not a word');
  return value;
}

export function asScalar(value: Value): bigint | number {
  if (typeof value === 'object') throw new Trap('an operand is a pair');
  return value;
}

export function asPair(value: Value): Pair {
  if (typeof value !== 'object') throw new Trap('an operand is not a pair');
  return value;
}

export function hasType(value: Value, type: Type): boolean {
  return typeof value === typeof zeroOf(type);
}
