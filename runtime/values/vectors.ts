/**
 * The target's routines that work on 16 bytes at a time. Call them only if `usesVectors`, and only with `from < to`.
 * They may read the 15 bytes after `to`.
 */
import { environmentNumber } from '../io/system.ts';
import type { Address, i64 } from '../machine.ts';

export const LANES = 16;
/** Most runs in text are shorter than this, and a loop over their bytes ends before `scanSet` could answer. */
export const SHORT_SCAN = 16;
/** What `scanSet` looks for. */
export const MEMBER = 0;
export const NONMEMBER = 0xffff;

export let usesVectors = false;

export function chooseVectors(): void {
  usesVectors = environmentNumber('THAW_NO_VECTORS') === 0 && hasVectors();
}

/** @symbol thaw.hasVectors @c */
declare function hasVectors(): boolean;

/**
 * The first byte that is a `MEMBER`, or a `NONMEMBER`, of a map of 256 bits, or else `to`.
 * @symbol thaw.scanSet @c @pure
 */
export declare function scanSet(from: Address, to: Address, bitMap: Address, wanted: i64): Address;

/**
 * The first byte that is `first` and has `last` at a distance after it, or else `to`.
 * @symbol thaw.scanPair @c @pure
 */
export declare function scanPair(from: Address, to: Address, first: i64, last: i64, distance: i64): Address;

/**
 * Copies bytes through one or more rows (see `mappings.ts`). It may spoil the 15 bytes after the copy.
 * @symbol thaw.mapRows @c
 */
export declare function mapRows(from: Address, to: Address, out: Address, rows: Address, rowsEnd: Address): void;
