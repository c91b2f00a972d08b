/**
 * Copying and counting, a word at a time. Every target is little-endian and allows unaligned access,
 * and the 16 bytes that follow any string but the empty one can be read.
 */
import { memmove } from '../io/libc.ts';
import { load16, load32, load64, load8, store16, store32, store64, store8, wide } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';

export const CHUNK_BYTES = 16;
/** From this length, the C library's vector loops repay the call. */
const LONG_COPY_BYTES = 128;
export const EACH_BYTE = wide(0x0101010101010101n);

/**
 * Copies at least one byte, in whole chunks: it may spoil up to 15 bytes after the destination.
 * @inline
 */
export function copyChunks(to: Address, from: Address, count: i64): void {
  copyChunk(to, from);
  if (count > CHUNK_BYTES) copyLaterChunks(to, from, count);
}

/** @inline */
export function copyChunk(to: Address, from: Address): void {
  const first = load64(from);
  const second = load64(from + 8);
  store64(to, first);
  store64(to + 8, second);
}

function copyLaterChunks(to: Address, from: Address, count: i64): void {
  if (count >= LONG_COPY_BYTES) memmove(to, from, count);
  else for (let done = CHUNK_BYTES; done < count; done += CHUNK_BYTES) copyChunk(to + done, from + done);
}

/** Copies exactly `count` bytes, which may be none, between places that do not overlap. */
export function copyBytes(to: Address, from: Address, count: i64): void {
  if (count >= 8) {
    if (count >= LONG_COPY_BYTES) {
      memmove(to, from, count);
      return;
    }
    const last = count - 8;
    for (let done = 0; done < last; done += 8) store64(to + done, load64(from + done));
    store64(to + last, load64(from + last));
  } else if (count >= 4) {
    store32(to, load32(from));
    store32(to + count - 4, load32(from + count - 4));
  } else if (count >= 2) {
    store16(to, load16(from));
    store8(to + count - 1, load8(from + count - 1));
  } else if (count === 1) {
    store8(to, load8(from));
  }
}

/**
 * The first `count` bytes at an address, from 1 to 8 of them, with zeros above.
 * @inline
 */
export function loadBytes(address: Address, count: i64): i64 {
  return load64(address) & (-1 >>> (64 - count * 8));
}

/** @inline */
export function countBits(word: i64): i64 {
  const pairs = word - ((word >>> 1) & wide(0x5555555555555555n));
  const nibbles = (pairs & wide(0x3333333333333333n)) + ((pairs >>> 2) & wide(0x3333333333333333n));
  return (((nibbles + (nibbles >>> 4)) & wide(0x0f0f0f0f0f0f0f0fn)) * EACH_BYTE) >>> 56;
}

/** The number of bytes before the first zero. */
export function lengthOfC(text: Address): i64 {
  let length = 0;
  while (load8(text + length) !== 0) length++;
  return length;
}
