/**
 * The space for strings: bytes with no headers, the young ones directly after the old. Compaction keeps their order,
 * so the newest live string still ends at the top after a collection, and can still be extended in place.
 */
import { addressOf, below, stringAt, unlikely } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { collectForStrings } from './collector.ts';
import { isStressDue, stressPeriod } from './debugging.ts';
import { requireRoomFor } from './exhaustion.ts';
import { nurseryBytes } from './nursery.ts';

/** No old string or object reaches beyond this address, and every young one does. */
export let youngStart: Address = 0;
export let stringTop: Address = 0;
/** Allocation takes the slow path beyond the limit, and collects beyond the end. They differ only under stress. */
let stringLimit: Address = 0;
let youngEnd: Address = 0;

/** Declares every string below `top` old, and makes room for `request` bytes and the usual amount more. */
export function restartStrings(top: Address, request: i64): void {
  youngStart = top;
  stringTop = top;
  youngEnd = top + request + (nurseryBytes >> 1);
  stringLimit = stressPeriod === 0 ? youngEnd : top;
}

/**
 * A string whose bytes the caller sets, and after which it may spoil 16 more, before the next allocation.
 * @inline
 */
export function allocateString(length: i64): string {
  needStringRoom(length);
  return stringAt(claimStringRoom(length), length);
}

/**
 * Whether the next bytes to be claimed would directly follow this string, which is not empty.
 * @inline
 */
export function isNewestString(text: string): boolean {
  return addressOf(text) + text.length === stringTop;
}

/** @inline */
export function hasStringRoom(bytes: i64): boolean {
  return !below(stringLimit - stringTop, bytes);
}

/** @inline */
export function needStringRoom(bytes: i64): void {
  if (unlikely(!hasStringRoom(bytes))) makeStringRoom(bytes);
}

/**
 * Takes room that is known to be there.
 * @inline
 */
export function claimStringRoom(bytes: i64): Address {
  const address = stringTop;
  stringTop = address + bytes;
  return address;
}

/** @cold */
function makeStringRoom(bytes: i64): void {
  requireRoomFor(bytes, 1);
  if (isStressDue() || stringTop + bytes > youngEnd) collectForStrings(bytes);
  if (stressPeriod !== 0) stringLimit = stringTop + bytes;
}
