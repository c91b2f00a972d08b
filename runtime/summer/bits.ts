/** Strings of bits, 64 to a word. The bits of the last word that lie beyond the size mean nothing. */
import { requireRoomFor } from '../heap/exhaustion.ts';
import { below, isInteger } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { asCount } from './conversions.ts';
import { expected, lacksField } from './errors.ts';
import { nextSerial } from './objects.ts';

export class Bits {
  [index: number]: i64;
  constructor(readonly length: i64, readonly serial: i64, readonly size: i64) {}
}

const ONES = -1;

function zeros(size: i64): Bits {
  const words = (size + 63) >>> 6;
  requireRoomFor(words, 8);
  return new Bits(words, nextSerial(), size);
}

/** @inline */
export function asBit(operand: Value, operation: string): i64 {
  if (!isInteger(operand) || !below(operand, 2)) expected(operation, '0 or 1', operand);
  return operand;
}

export function newBits(size: Value, fill: Value): Bits {
  const word = -asBit(fill, 'bits');
  const bits = zeros(asCount(size, 'bits'));
  for (let index = 0; index < bits.length; index++) bits[index] = word;
  return bits;
}

/** @inline */
export function bitAt(bits: Bits, index: i64): i64 {
  return (bits[index >> 6] >>> (index & 63)) & 1;
}

/** @inline */
export function setBit(bits: Bits, index: i64, bit: i64): void {
  bits[index >> 6] = (bits[index >> 6] & ~(1 << (index & 63))) | (bit << (index & 63));
}

/** A word of the bits, with those of `padding` beyond their size. */
function paddedWord(bits: Bits, index: i64, padding: i64): i64 {
  const count = bits.size - index * 64;
  if (count >= 64) return bits[index];
  return count <= 0 ? padding : (bits[index] & ~(ONES << count)) | (padding << count);
}

/** The shorter operand is padded with what leaves the longer one as it is: ones for `and`, and zeros for `or`. */
function combined(self: Value, other: Value, padding: i64, field: string): Bits {
  if (!(self instanceof Bits)) lacksField(self, `'${field}'`);
  if (!(other instanceof Bits)) expected(field, 'bits', other);
  const result = zeros(Math.max(self.size, other.size));
  for (let index = 0; index < result.length; index++) {
    const left = paddedWord(self, index, padding);
    const right = paddedWord(other, index, padding);
    result[index] = padding === ONES ? left & right : left | right;
  }
  return result;
}

export function conj(self: Value, other: Value): Bits {
  return combined(self, other, ONES, 'conj');
}

export function disj(self: Value, other: Value): Bits {
  return combined(self, other, 0, 'disj');
}

export function compl(self: Value): Bits {
  if (!(self instanceof Bits)) lacksField(self, "'compl'");
  const result = zeros(self.size);
  for (let index = 0; index < result.length; index++) result[index] = ~self[index];
  return result;
}
