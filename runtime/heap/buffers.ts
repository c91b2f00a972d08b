/**
 * Spare room after the few long strings that were last appended to. It keeps a loop of appends linear even when
 * other strings are made between them. A buffer is two words: where its string ends, and the room that is left.
 */
import { addressOf, load64, reserve, store64 } from '../machine.ts';
import type { Address } from '../machine.ts';
import { copyBytes } from '../values/memory.ts';
import { destinationOf, isMarked, markRange } from './live-map.ts';

const BUFFER_BYTES = 16;
const TABLE_BYTES = 8 * BUFFER_BYTES;
const BUFFERS = reserve(TABLE_BYTES);

let nextToReplace = 0;

export function openBuffer(end: Address, limit: Address): void {
  store64(BUFFERS + nextToReplace, end);
  store64(BUFFERS + nextToReplace + 8, limit - end);
  nextToReplace = (nextToReplace + BUFFER_BYTES) & (TABLE_BYTES - 1);
}

/** Writes `right` directly after `left`, if that is the room of a buffer and is large enough. */
export function appendInBuffer(left: string, right: string): boolean {
  const end = addressOf(left) + left.length;
  for (let buffer = BUFFERS; buffer < BUFFERS + TABLE_BYTES; buffer += BUFFER_BYTES) {
    if (load64(buffer) === end && load64(buffer + 8) >= right.length) {
      copyBytes(end, addressOf(right), right.length);
      store64(buffer, end + right.length);
      store64(buffer + 8, load64(buffer + 8) - right.length);
      return true;
    }
  }
  return false;
}

/** Once the strings above `floor` are marked, keeps the room of the live ones. Returns the end of the highest. */
export function markBuffers(floor: Address): Address {
  let highest = floor;
  for (let buffer = BUFFERS; buffer < BUFFERS + TABLE_BYTES; buffer += BUFFER_BYTES) {
    const end = load64(buffer);
    if (end <= floor) continue;
    if (isMarked(end - 1)) {
      const limit = end + load64(buffer + 8);
      markRange(end - 1, limit);
      if (limit > highest) highest = limit;
    } else {
      store64(buffer, 0);
    }
  }
  return highest;
}

export function forgetBuffers(): void {
  for (let buffer = BUFFERS; buffer < BUFFERS + TABLE_BYTES; buffer += BUFFER_BYTES) store64(buffer, 0);
}

export function moveBuffers(floor: Address): void {
  for (let buffer = BUFFERS; buffer < BUFFERS + TABLE_BYTES; buffer += BUFFER_BYTES) {
    if (load64(buffer) > floor) store64(buffer, destinationOf(load64(buffer) - 1) + 1);
  }
}
