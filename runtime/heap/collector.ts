/**
 * When to collect, and how much. The subset compiler takes a function named `collect…` here to move things.
 *
 * A major collection comes when the old spaces hold two and a half times what the last one left, and a fixed amount
 * more. Its cost for each byte allocated is then bounded, and so is the heap's size for each byte that is live.
 */
import { clockNanoseconds } from '../io/system.ts';
import { callerFrame } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { checkHeap } from './checker.ts';
import { checksHeap, isMajorStressDue, readDebuggingOptions } from './debugging.ts';
import { runOutOfMemory, setStackLimit, STACK_SLACK_BYTES, stackLimit, stackTop } from './exhaustion.ts';
import { growHeap } from './growth.ts';
import { compactHeap } from './major.ts';
import { promoteSurvivors } from './minor.ts';
import { nurseryBytes, resizeNursery, restartNursery, youngObjectBytes } from './nursery.ts';
import {
  idleObjectBytes, objectTop, oldObjectBytes, releaseIdleObjects, restartOldObjects,
} from './old-objects.ts';
import {
  largestSpaceBytes, MEGABYTE, objectStart, releaseMemory, reserveSpaces, spaceBytes, stringStart,
} from './spaces.ts';
import { statistics } from './statistics.ts';
import { restartStrings, stringTop, youngStart } from './strings.ts';

const LEAST_GROWTH_BYTES = 6 * MEGABYTE;
/** Idle memory is given back only beyond this much, since taking it again costs page faults. */
const IDLE_ALLOWANCE_BYTES = 4 * MEGABYTE;

/** The size of the old spaces, together, that calls for a major collection. */
export let majorThreshold = 0;
/** For the handler of a profile's signal. */
export let isCollecting = false;
let touchedStringsEnd: Address = 0;

/** `mostBytes` is the most that the program should be able to keep, and `firstBytes` what is reserved at once. */
export function initializeHeap(firstBytes: i64, mostBytes: i64): void {
  readDebuggingOptions();
  reserveSpaces(firstBytes, mostBytes);
  restartOldObjects(objectStart);
  restartStrings(stringStart, 0);
  restartNursery();
  setMajorThreshold(0);
}

/** Makes room in the nursery, and for an old object of `request` bytes. */
export function collectForObjects(request: i64): void {
  statistics.objectCollections++;
  if (!collectFrom(callerFrame(), request, 0, false)) runOutOfMemory(false);
}

export function collectForStrings(request: i64): void {
  statistics.stringCollections++;
  if (!collectFrom(callerFrame(), 0, request, false)) runOutOfMemory(true);
}

/** A major collection, at the program's own request. */
export function collectEverything(): void {
  if (!collectFrom(callerFrame(), 0, 0, true)) runOutOfMemory(false);
}

/** Tells whether there is now room for the requests. */
function collectFrom(frame: Address, objectRequest: i64, stringRequest: i64, major: boolean): boolean {
  // A stack overflow must not be reported in the middle of a collection.
  const limit = stackLimit;
  setStackLimit(limit - (STACK_SLACK_BYTES >> 2));
  const request = objectRequest + stringRequest;
  const started = clockNanoseconds();
  isCollecting = true;
  runMinor(frame);
  const compacts = major || isMajorDue(request) || isMajorStressDue(oldBytes());
  if (compacts) runMajor(frame, request);
  if (spaceBytes < largestSpaceBytes && majorThreshold > roomyBytes()) enlarge(frame);
  const fits = !compacts || oldBytes() + request <= roomyBytes();
  releaseIdleMemory();
  if (fits) restartStrings(stringTop, stringRequest);
  isCollecting = false;
  statistics.nanoseconds += clockNanoseconds() - started;
  setStackLimit(limit);
  return fits;
}

function runMinor(frame: Address): void {
  statistics.minorCollections++;
  statistics.earlierObjectBytes += youngObjectBytes();
  statistics.earlierStringBytes += stringTop - youngStart;
  touchedStringsEnd = Math.max(touchedStringsEnd, stringTop);
  const before = objectTop + youngStart;
  const top = promoteSurvivors(frame);
  resizeNursery(objectTop + top - before);
  restartNursery();
  restartStrings(top, 0);
  if (checksHeap) checkHeap(frame);
}

function runMajor(frame: Address, request: i64): void {
  statistics.majorCollections++;
  restartStrings(compactHeap(frame), 0);
  // The stack counts for a part of its size, since a major collection walks all of it.
  setMajorThreshold(oldBytes() + request + ((stackTop - frame) >> 2));
  if (checksHeap) checkHeap(frame);
}

function enlarge(frame: Address): void {
  growHeap(frame, majorThreshold + (majorThreshold >> 3) + spaceBytes - usableBytes());
  touchedStringsEnd = stringTop;
  if (checksHeap) checkHeap(frame);
}

/** A heap that is still nearly full counts as full, or the program would do little but collect. */
function roomyBytes(): i64 {
  return usableBytes() - (usableBytes() >> 4);
}

function setMajorThreshold(liveBytes: i64): void {
  majorThreshold = 2 * liveBytes + (liveBytes >> 1) + LEAST_GROWTH_BYTES;
}

export function isMajorDue(request: i64): boolean {
  return oldBytes() + request > Math.min(majorThreshold, usableBytes());
}

function oldBytes(): i64 {
  return oldObjectBytes() + youngStart - stringStart;
}

/** Either space may have to take all that is old, and the survivors of this cycle and of an error's report. */
function usableBytes(): i64 {
  return spaceBytes - 4 * nurseryBytes;
}

/** Without this, each space would keep the most that it ever held, and the two together twice the threshold. */
function releaseIdleMemory(): void {
  const idleBytes = idleObjectBytes() + touchedStringsEnd - stringTop;
  if (oldBytes() + idleBytes <= majorThreshold + nurseryBytes + IDLE_ALLOWANCE_BYTES) return;
  releaseIdleObjects();
  touchedStringsEnd = releaseMemory(stringTop + nurseryBytes, touchedStringsEnd);
}
