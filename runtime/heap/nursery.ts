/**
 * Allocating objects. The nursery is zeroed a chunk at a time, just ahead of its use: that brings the chunk into the
 * nearest cache, and spares every array a loop of its own.
 */
import { memset } from '../io/libc.ts';
import { objectAt, store64, unlikely } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import type { Values } from '../values/arrays.ts';
import { collectForObjects, isMajorDue } from './collector.ts';
import { isStressDue, poison, stressPeriod } from './debugging.ts';
import { claimZeroedOld } from './old-objects.ts';
import { LARGEST_NURSERY_BYTES, largestSpaceBytes, nurseryStart } from './spaces.ts';
import { statistics } from './statistics.ts';

const SMALLEST_NURSERY_BYTES = 512 * 1024;
const CHUNK_BYTES = 16 * 1024;
/** An object of this size starts old, unless the current chunk happens to hold it. */
const LARGE_OBJECT_BYTES = 128 * 1024;

let nurseryTop: Address = 0;
/** Memory from the top to here is zero. */
let nurseryLimit: Address = 0;
/** Where allocation resumed after the last collection. */
let cycleStart: Address = 0;
export let nurseryBytes = SMALLEST_NURSERY_BYTES;

/** @inline */
export function allocate(bytes: i64, header: i64): Values {
  let address = nurseryTop;
  const top = address + bytes;
  if (unlikely(top > nurseryLimit)) address = claimSlowly(bytes);
  else nurseryTop = top;
  store64(address, header);
  return objectAt<Values>(address);
}

/** @inline */
export function allocateZeroed(bytes: i64, header: i64): Values {
  return allocate(bytes, header);
}

/** @cold */
function claimSlowly(bytes: i64): Address {
  if (bytes >= LARGE_OBJECT_BYTES) return claimLarge(bytes);
  if (isStressDue() || nurseryTop + bytes > nurseryStart + nurseryBytes) collectForObjects(0);
  const address = nurseryTop;
  nurseryTop = address + bytes;
  const wanted = stressPeriod === 0 ? (nurseryTop + CHUNK_BYTES) & -CHUNK_BYTES : nurseryTop;
  const limit = Math.min(wanted, nurseryStart + nurseryBytes);
  // Until the first collection, the pages are as the system gave them.
  if (statistics.minorCollections !== 0) memset(nurseryLimit, 0, limit - nurseryLimit);
  nurseryLimit = limit;
  return address;
}

/** The next minor collection scans the object as if it had just been promoted, so it needs no barriers until then. */
function claimLarge(bytes: i64): Address {
  if (isStressDue() || isMajorDue(bytes)) collectForObjects(bytes);
  statistics.earlierObjectBytes += bytes;
  return claimZeroedOld(bytes);
}

export function youngObjectBytes(): i64 {
  return nurseryTop - cycleStart;
}

/** Empties the nursery. Under stress its addresses are not used again at once, so that a stale one meets poison. */
export function restartNursery(): void {
  poison(cycleStart, nurseryTop);
  const keepGoing = stressPeriod !== 0 && cycleStart !== 0 && nurseryTop < nurseryStart + (nurseryBytes >> 1);
  if (!keepGoing) nurseryTop = nurseryStart;
  nurseryLimit = nurseryTop;
  cycleStart = nurseryTop;
}

/** After the empty nursery has moved. */
export function relocateNursery(): void {
  nurseryTop = nurseryStart;
  nurseryLimit = nurseryStart;
  cycleStart = nurseryStart;
}

/** A nursery that fits the cache is fastest while little survives. Otherwise, objects need more time to die. */
export function resizeNursery(survivingBytes: i64): void {
  if (survivingBytes > nurseryBytes >> 5) {
    if (nurseryBytes < LARGEST_NURSERY_BYTES && nurseryBytes < largestSpaceBytes >> 5) nurseryBytes *= 2;
  } else if (survivingBytes < nurseryBytes >> 8 && nurseryBytes > SMALLEST_NURSERY_BYTES) {
    nurseryBytes >>= 1;
  }
}
