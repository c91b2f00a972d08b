/** The space for old objects, which stand one after another with no gaps. */
import { memset } from '../io/libc.ts';
import type { Address, i64 } from '../machine.ts';
import { CHUNK_BYTES } from '../values/memory.ts';
import { objectStart, releaseMemory } from './spaces.ts';

export let objectTop: Address = 0;
/** The objects from here to the top are new since the last collection, and may point at young ones. */
export let unscannedStart: Address = 0;
/** The top has never been above this address, or the memory there was given back: either way, it is zero. */
let touchedEnd: Address = 0;

/** Declares that the objects end at `top`, and that none of them points at anything young. */
export function restartOldObjects(top: Address): void {
  touchedEnd = touchedObjectsEnd();
  objectTop = top;
  unscannedStart = top;
}

/** After the space has moved: its memory is zero only from `staleEnd` on. */
export function relocateOldObjects(top: Address, staleEnd: Address): void {
  objectTop = top;
  unscannedStart = top;
  touchedEnd = staleEnd;
}

/** @inline */
export function claimOld(bytes: i64): Address {
  const address = objectTop;
  objectTop = address + bytes;
  return address;
}

export function claimZeroedOld(bytes: i64): Address {
  memset(objectTop, 0, Math.min(bytes, idleObjectBytes()));
  return claimOld(bytes);
}

/** Promotion copies whole chunks, and so writes a little beyond the top. */
function touchedObjectsEnd(): Address {
  return Math.max(objectTop + CHUNK_BYTES, touchedEnd);
}

/** The memory that the space holds beyond its top. */
export function idleObjectBytes(): i64 {
  return touchedObjectsEnd() - objectTop;
}

export function releaseIdleObjects(): void {
  touchedEnd = releaseMemory(objectTop + CHUNK_BYTES, touchedObjectsEnd());
}

export function oldObjectBytes(): i64 {
  return objectTop - objectStart;
}
