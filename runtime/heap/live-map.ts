/**
 * Sliding compaction without forwarding words, after Kermany and Petrank, "The Compressor". It serves strings and old
 * objects alike, and merges overlapping slices with no sorting, since they mark the same bits.
 *
 * Each block of 64 words has an entry of two: a bit for each word that is live, and where the block's first live word
 * goes. While marking, the second word holds instead the entry at which a run of wholly live blocks ends, so that
 * marking takes the same time however long the range. Between collections, the second word is always zero.
 */
import { memmove } from '../io/libc.ts';
import { load64, store64, trailingZeros } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { countBits } from '../values/memory.ts';
import { MAP_RATIO_SHIFT, mapStart, objectStart } from './spaces.ts';

export const BLOCK_BYTES = 512;
const ENTRY_BYTES = 16;

/** @inline */
function entryOf(address: Address): Address {
  return mapStart + (((address - objectStart) >> MAP_RATIO_SHIFT) & -ENTRY_BYTES);
}

/**
 * The bits of an address's word and of the later ones in its block. The count of a shift is taken modulo 64.
 * @inline
 */
function bitsFrom(address: Address): i64 {
  return -1 << (address >> 3);
}

/** @inline */
export function isMarked(address: Address): boolean {
  return ((load64(entryOf(address)) >> (address >> 3)) & 1) !== 0;
}

/** @inline */
export function flipMark(address: Address): void {
  const entry = entryOf(address);
  store64(entry, load64(entry) ^ (1 << (address >> 3)));
}

/**
 * Marks the words that hold some bytes, at least one. `isMarked` sees the first and the last at once.
 * @inline
 */
export function markRange(from: Address, to: Address): void {
  const first = entryOf(from);
  const last = entryOf(to - 1);
  const upToLast = ~(bitsFrom(to - 1) << 1);
  if (first === last) {
    store64(first, load64(first) | (bitsFrom(from) & upToLast));
    return;
  }
  store64(first, load64(first) | bitsFrom(from));
  store64(last, load64(last) | upToLast);
  const runEnd = first + ENTRY_BYTES + 8;
  if (load64(runEnd) < last) store64(runEnd, last);
}

/** Ends marking in a range that starts a block, and plans to move its live words to its start. Returns their end. */
export function planMoves(from: Address, to: Address): Address {
  let destination = from;
  let runEnd = 0;
  const end = entryOf(to + BLOCK_BYTES - 1);
  for (let entry = entryOf(from); entry < end; entry += ENTRY_BYTES) {
    if (load64(entry + 8) > runEnd) runEnd = load64(entry + 8);
    if (entry < runEnd) store64(entry, -1);
    const bits = load64(entry);
    if (bits === 0) continue;
    store64(entry + 8, destination);
    destination += countBits(bits) * 8;
  }
  return destination;
}

/**
 * Where the plan puts a live byte.
 * @inline
 */
export function destinationOf(address: Address): Address {
  const entry = entryOf(address);
  const bits = load64(entry);
  if (bits === -1) return load64(entry + 8) + (address & (BLOCK_BYTES - 1));
  return load64(entry + 8) + countBits(bits & ~bitsFrom(address)) * 8 + (address & 7);
}

/**
 * After `planMoves`, the first live word from an address, or at least `to` if there is none before it.
 * @inline
 */
export function nextMarked(from: Address, to: Address): Address {
  let block = from & -BLOCK_BYTES;
  let bits = load64(entryOf(from)) & bitsFrom(from);
  while (bits === 0) {
    block += BLOCK_BYTES;
    if (block >= to) return to;
    bits = load64(entryOf(block));
  }
  return block + trailingZeros(bits) * 8;
}

/** Carries out the plan for a range, and clears its part of the map. */
export function makeMoves(from: Address, to: Address): void {
  let entry = entryOf(from);
  for (let block = from; block < to; block += BLOCK_BYTES) {
    const bits = load64(entry);
    if (bits !== 0) {
      moveBlock(block, bits, load64(entry + 8));
      store64(entry, 0);
      store64(entry + 8, 0);
    }
    entry += ENTRY_BYTES;
  }
}

/** @inline */
function moveBlock(block: Address, bits: i64, destination: Address): void {
  if (bits === -1) {
    if (destination !== block) memmove(destination, block, BLOCK_BYTES);
    return;
  }
  let to = destination;
  for (let rest = bits; rest !== 0; rest &= rest - 1) {
    store64(to, load64(block + trailingZeros(rest) * 8));
    to += 8;
  }
}
