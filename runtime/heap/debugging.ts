/** Aids to debugging. Under stress every allocation takes its slow path, so that the fast one needs no test. */
import { memset } from '../io/libc.ts';
import { environmentNumber } from '../io/system.ts';
import type { Address, i64 } from '../machine.ts';

/** As a header, a tag or a pointer, a word of these is out of every range. */
const POISON = 0x7b;
const MINORS_FOR_EACH_MAJOR = 4;

/** Collect at every so many allocations, or 0 for the usual policy. */
export let stressPeriod = 0;
export let checksHeap = false;

let allocationsSinceStress = 0;
let minorsSinceStress = 0;

export function readDebuggingOptions(): void {
  stressPeriod = environmentNumber('THAW_GC_STRESS');
  checksHeap = environmentNumber('THAW_GC_CHECK') !== 0;
}

/** Counts an allocation. */
export function isStressDue(): boolean {
  if (stressPeriod === 0) return false;
  allocationsSinceStress++;
  if (allocationsSinceStress < stressPeriod) return false;
  allocationsSinceStress = 0;
  return true;
}

/** Counts a minor collection. A larger heap gets fewer major ones, or a run under stress would be quadratic. */
export function isMajorStressDue(oldBytes: i64): boolean {
  if (stressPeriod === 0) return false;
  minorsSinceStress++;
  if (minorsSinceStress < MINORS_FOR_EACH_MAJOR + (oldBytes >> 10)) return false;
  minorsSinceStress = 0;
  return true;
}

/** Under stress, spoils memory that was just freed. */
export function poison(from: Address, to: Address): void {
  if (stressPeriod !== 0 && from < to) memset(from, POISON, to - from);
}
