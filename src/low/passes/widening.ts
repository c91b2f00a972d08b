/** Finds the masks and the pairs of shifts that extend a narrow value to a word when nothing needs that. */
import type { Instruction } from '../ir.ts';
import { contains, type Knowledge, type Range } from './ranges.ts';

interface Widening {
  readonly operand: Instruction;
  /** The values that it leaves as they are. Their number is a power of two. */
  readonly kept: Range;
}

function wideningOf({ op, args }: Instruction): Widening | null {
  if ((op !== 'and' && op !== 'sar' && op !== 'shr') || args[1].op !== 'constant') return null;
  const [operand] = args;
  const amount = args[1].detail;
  const isMask = amount > 0n && (amount & (amount + 1n)) === 0n;
  if (op === 'and') return isMask ? { operand, kept: { low: 0n, high: amount } } : null;
  if (operand.op !== 'shl' || operand.args[1] !== args[1] || amount <= 0n || amount > 63n) return null;
  const count = 1n << (64n - amount);
  const low = op === 'sar' ? -count / 2n : 0n;
  return { operand: operand.args[0], kept: { low, high: low + count - 1n } };
}

/** The operand of a widening that cannot change it. */
export function alreadyWide(value: Instruction, known: Knowledge): Instruction | null {
  const widening = wideningOf(value);
  return widening && contains(widening.kept, known.range(widening.operand)) ? widening.operand : null;
}

/** A value with the same low bytes, for a store of only those. */
export function withoutWidening(value: Instruction, bytes: number): Instruction {
  const widening = bytes < 8 ? wideningOf(value) : null;
  return widening && widening.kept.high - widening.kept.low + 1n >= 1n << BigInt(8 * bytes) ? widening.operand : value;
}
