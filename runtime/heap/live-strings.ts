/** The steps that both collections take over strings: those above a floor are marked, and then slide down to it. */
import type { Address } from '../machine.ts';
import { markBuffers, moveBuffers } from './buffers.ts';
import { poison } from './debugging.ts';
import { BLOCK_BYTES, destinationOf, makeMoves, markRange, planMoves } from './live-map.ts';
import { stringTop } from './strings.ts';

let floor: Address = 0;
let liveEnd: Address = 0;
let plannedTop: Address = 0;

export function startMarkingStrings(from: Address): void {
  floor = from;
  liveEnd = from;
  // The map moves whole blocks, so the part of the first one that is below the floor must count as live.
  if ((from & (BLOCK_BYTES - 1)) !== 0) markRange(from & -BLOCK_BYTES, from);
}

/**
 * For bytes at or above the floor.
 * @inline
 */
export function markString(from: Address, to: Address): void {
  markRange(from, to);
  if (to > liveEnd) liveEnd = to;
}

/** After this, `destinationOf` tells where each marked byte goes. */
export function planStrings(): void {
  const buffersEnd = markBuffers(floor);
  if (buffersEnd > liveEnd) liveEnd = buffersEnd;
  planMoves(floor & -BLOCK_BYTES, liveEnd);
  moveBuffers(floor);
  plannedTop = liveEnd === floor ? floor : destinationOf(liveEnd - 1) + 1;
}

/** Returns the address at which the last live string now ends. */
export function moveStrings(): Address {
  makeMoves(floor & -BLOCK_BYTES, liveEnd);
  poison(plannedTop, stringTop);
  return plannedTop;
}
