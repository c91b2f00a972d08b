/**
 * The heap's one reservation of addresses, which the system backs with memory as it is touched.
 *
 *   old objects ...  |  old strings, young strings ...  |  nursery  |  live map
 *
 * Everything young lies above everything old, so a write barrier needs one boundary (`youngStart`).
 */
import { madvise, mmap, mremap } from '../io/libc.ts';
import { below } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { abandonForMemory } from './exhaustion.ts';

export const MEGABYTE = 1 << 20;
export const LARGEST_NURSERY_BYTES = 8 * MEGABYTE;
/** The heap has this many times the bytes of its live map. */
export const MAP_RATIO_SHIFT = 5;

const HUGE_PAGE_BYTES = 2 * MEGABYTE;
const LEAST_SPACE_BYTES = 4 * MEGABYTE;
const READ_AND_WRITE = 3;
const PRIVATE_ANONYMOUS_UNRESERVED = 0x4022;
const DISCARD_PAGES = 4;
const USE_HUGE_PAGES = 14;
const MAY_MOVE = 1;

export let reservation: Address = 0;
export let reservedBytes = 0;
export let objectStart: Address = 0;
export let stringStart: Address = 0;
export let nurseryStart: Address = 0;
export let mapStart: Address = 0;
/** The size of the space for old objects, and of that for strings. */
export let spaceBytes = 0;
/** What `spaceBytes` may grow to. */
export let largestSpaceBytes = 0;

/** Zeroed memory that costs nothing until it is touched, or 0 if there are not that many addresses. */
export function reserveMemory(bytes: i64): Address {
  const address = mmap(0, bytes, READ_AND_WRITE, PRIVATE_ANONYMOUS_UNRESERVED, -1, 0);
  return address === -1 ? 0 : address;
}

/** Page faults would otherwise cost a growing program more than its collections do. */
export function preferHugePages(from: Address, to: Address): void {
  if (from < to) madvise(from, to - from, USE_HUGE_PAGES);
}

/** Gives back the whole huge pages from `from` on, if the system can. Returns where the zeros then start. */
export function releaseMemory(from: Address, to: Address): Address {
  const first = roundToHugePage(from);
  return first < to && madvise(first, roundToHugePage(to) - first, DISCARD_PAGES) === 0 ? first : to;
}

function roundToHugePage(address: Address): Address {
  return (address + HUGE_PAGE_BYTES - 1) & -HUGE_PAGE_BYTES;
}

/** Takes two spaces of the first size, or of the largest half, quarter and so on that the system grants. */
export function reserveSpaces(firstBytes: i64, mostBytes: i64): void {
  largestSpaceBytes = Math.max(mostBytes, LEAST_SPACE_BYTES) & -HUGE_PAGE_BYTES;
  for (let bytes = Math.min(firstBytes, largestSpaceBytes); bytes >= LEAST_SPACE_BYTES; bytes = half(bytes)) {
    const address = reserveMemory(bytesToReserve(bytes));
    if (address !== 0) {
      layOutSpaces(address, bytes);
      // Advice on a part of a mapping splits it, and only a whole one can be extended.
      if (bytes === largestSpaceBytes) adviseOnSpaces();
      return;
    }
    largestSpaceBytes = half(bytes);
  }
  abandonForMemory();
}

/**
 * Extends the reservation, which may move with its contents, and lays out larger spaces in it. They grow by at least
 * an eighth, so that the new live map lies in fresh memory. False if they cannot, now or ever.
 */
export function enlargeSpaces(wantedBytes: i64): boolean {
  const most = Math.min(roundToHugePage(wantedBytes), largestSpaceBytes);
  for (let more = most - spaceBytes; more >= (spaceBytes >> 3) + LEAST_SPACE_BYTES; more = half(more)) {
    const address = mremap(reservation, reservedBytes, bytesToReserve(spaceBytes + more), MAY_MOVE);
    if (address !== -1) {
      layOutSpaces(address, spaceBytes + more);
      preferHugePages(reservation, reservation + reservedBytes);
      return true;
    }
  }
  largestSpaceBytes = spaceBytes;
  return false;
}

function half(bytes: i64): i64 {
  return (bytes >> 1) & -HUGE_PAGE_BYTES;
}

function bytesToReserve(space: i64): i64 {
  return roundToHugePage(2 * space + LARGEST_NURSERY_BYTES + ((2 * space) >> MAP_RATIO_SHIFT)) + 2 * HUGE_PAGE_BYTES;
}

function layOutSpaces(address: Address, bytes: i64): void {
  reservation = address;
  reservedBytes = bytesToReserve(bytes);
  spaceBytes = bytes;
  objectStart = roundToHugePage(address);
  stringStart = objectStart + spaceBytes;
  nurseryStart = stringStart + spaceBytes;
  mapStart = nurseryStart + LARGEST_NURSERY_BYTES;
}

/** The start of each space keeps small pages, so that a small program stays small. */
function adviseOnSpaces(): void {
  preferHugePages(objectStart + HUGE_PAGE_BYTES, stringStart);
  preferHugePages(stringStart + HUGE_PAGE_BYTES, nurseryStart);
  preferHugePages(nurseryStart + HUGE_PAGE_BYTES, mapStart);
}

/** @inline */
export function isInHeap(address: Address): boolean {
  return address >= objectStart && address < mapStart;
}

/** @inline */
export function isInOldObjects(address: Address): boolean {
  return below(address - objectStart, spaceBytes);
}

/** @inline */
export function isInStrings(address: Address): boolean {
  return below(address - stringStart, spaceBytes);
}

/** @inline */
export function isInNursery(address: Address): boolean {
  return below(address - nurseryStart, LARGEST_NURSERY_BYTES);
}
