/** The constants that fit in an instruction, and the bits that stand for them there. */

export const PIECE_BITS = 16;

/** Twelve bits, which may be shifted left by twelve. The opposite instruction takes a negative one. */
export function isSummand(value: bigint): boolean {
  const size = value < 0n ? -value : value;
  return size < 0x1000n || (size <= 0xfff000n && (size & 0xfffn) === 0n);
}

export function summandBits(value: bigint): number {
  const size = Math.abs(Number(value));
  return size < 0x1000 ? size : 0x1000 | (size >> 12);
}

/** The bits of a logical immediate: a run of ones, rotated within an element that repeats. Else -1. */
export function patternBits(value: bigint): number {
  let element = BigInt.asUintN(64, value).toString(2).padStart(64, '0');
  while (element.length > 2 && element.endsWith(element.slice(0, element.length / 2))) {
    element = element.slice(element.length / 2);
  }
  const size = element.length;
  const ones = element.replaceAll('0', '').length;
  const rotation = (element + element).indexOf('1'.repeat(ones).padStart(size, '0'));
  if (rotation < 0 || ones === 0 || ones === size) return -1;
  return (size === 64 ? 0x1000 : 0) | (rotation << 6) | ((-2 * size) & 0x3f) | (ones - 1);
}

export function isPattern(value: bigint): boolean {
  return patternBits(value) >= 0;
}

/** Counting from 1, as for the length of a mask. */
export function highestOne(value: bigint): number {
  return BigInt.asUintN(64, value).toString(2).length;
}

/** The number of the highest piece of 16 bits that is not zero. */
export function highestPiece(value: bigint): number {
  return Math.floor((highestOne(value) - 1) / PIECE_BITS);
}

/** The number of a value's one piece, above that piece. */
export function pieceBits(value: bigint): number {
  const piece = highestPiece(value);
  return (piece << PIECE_BITS) | Number(BigInt.asUintN(PIECE_BITS, value >> BigInt(PIECE_BITS * piece)));
}

export function isPiece(value: bigint): boolean {
  return BigInt.asUintN(PIECE_BITS * highestPiece(value), value) === 0n;
}

export function isInvertedPiece(value: bigint): boolean {
  return isPiece(~value);
}

export function isLowMask(value: bigint): boolean {
  return value > 0n && (value & (value + 1n)) === 0n;
}

export function isOneBit(value: bigint): boolean {
  return value !== 0n && BigInt.asUintN(64, value & (value - 1n)) === 0n;
}

/** The eight bits of a float that is a small multiple of a small power of two. Else -1. */
export function smallFloatBits(value: number): number {
  const size = Math.abs(value);
  const exponent = Math.floor(Math.log2(size));
  const sixteenths = (size / 2 ** exponent) * 16 - 16;
  if (!(exponent >= -3 && exponent <= 4 && sixteenths >= 0 && Number.isInteger(sixteenths))) return -1;
  return (value < 0 ? 0x80 : 0) | (((exponent - 1) & 7) << 4) | sixteenths;
}
