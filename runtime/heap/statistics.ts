/** Counts for a language's reports on storage. What is "in use" includes garbage that is not yet collected. */
import type { i64 } from '../machine.ts';
import { youngObjectBytes } from './nursery.ts';
import { oldObjectBytes } from './old-objects.ts';
import { stringStart } from './spaces.ts';
import { stringTop, youngStart } from './strings.ts';

export class Statistics {
  constructor(
    /** Every collection starts with a minor one, so this is also the total. */
    public minorCollections: i64,
    public majorCollections: i64,
    /** How many collections were for want of room for an object, and how many for a string. */
    public objectCollections: i64,
    public stringCollections: i64,
    /** The bytes ever allocated, apart from those that are young now. */
    public earlierObjectBytes: i64,
    public earlierStringBytes: i64,
    /** The time spent collecting. */
    public nanoseconds: i64,
  ) {}
}

export const statistics = new Statistics(0, 0, 0, 0, 0, 0, 0);

export function objectBytesAllocated(): i64 {
  return statistics.earlierObjectBytes + youngObjectBytes();
}

export function stringBytesAllocated(): i64 {
  return statistics.earlierStringBytes + stringTop - youngStart;
}

export function objectBytesInUse(): i64 {
  return oldObjectBytes() + youngObjectBytes();
}

export function stringBytesInUse(): i64 {
  return stringTop - stringStart;
}
